using Receiver.Gnss;

namespace Receiver.Monitor.Interference;

/// <summary>
/// Finds the signals of a band all weaker than they have lately been. Buildings and trees weaken some and leave others; a
/// jammer weakens all. So does a roof, which is why this only ever warns.
/// </summary>
internal sealed class JammingWatch
{
    private const double FallDb = 6, RecoveredDb = 3;

    /// <summary>At least this many signals, and this share of them, must have fallen.</summary>
    private const int LeastSignals = 5;
    private const double Share = 0.8;

    /// <summary>A signal's usual strength follows it this slowly, and much more slowly while it is jammed.</summary>
    private const double UsualSeconds = 60, JammedSeconds = 1800;

    /// <summary>A satellite that has been gone this long comes back at another elevation.</summary>
    private const double MemorySeconds = 600;

    private readonly (float DbHz, double SeenSeconds)[] _usual = new (float, double)[Signals.Count * SatelliteId.PerConstellation];
    private double _elapsedSeconds;
    private bool _upperJammed, _lowerJammed;

    public bool IsJammed => _upperJammed || _lowerJammed;

    /// <param name="epoch">The observations.</param>
    /// <param name="stepSeconds">The time since the last epoch; zero after a gap, which forgets everything.</param>
    public void Take(ObservationEpoch epoch, double stepSeconds)
    {
        _elapsedSeconds += stepSeconds > 0 ? stepSeconds : 2 * MemorySeconds;
        _upperJammed = Judge(epoch, upper: true, _upperJammed && stepSeconds > 0, stepSeconds);
        _lowerJammed = Judge(epoch, upper: false, _lowerJammed && stepSeconds > 0, stepSeconds);
    }

    private bool Judge(ObservationEpoch epoch, bool upper, bool wasJammed, double stepSeconds)
    {
        double following = Math.Min(1, stepSeconds / (wasJammed ? JammedSeconds : UsualSeconds));
        int tracked = 0, known = 0, fallen = 0;
        foreach (ref Observation observation in epoch.Observations)
        {
            if (observation.Signal.Band().IsUpper() != upper || !(observation.CarrierToNoiseDbHz > 0))
            {
                continue;
            }

            ref (float DbHz, double SeenSeconds) usual =
                ref _usual[((int)observation.Signal * SatelliteId.PerConstellation) + observation.Satellite.Number - 1];
            bool isKnown = usual.DbHz > 0 && _elapsedSeconds - usual.SeenSeconds <= MemorySeconds;
            tracked++;
            known += isKnown ? 1 : 0;
            fallen += isKnown && usual.DbHz - observation.CarrierToNoiseDbHz >= (wasJammed ? RecoveredDb : FallDb) ? 1 : 0;
            usual = ((float)double.Lerp(usual.DbHz, observation.CarrierToNoiseDbHz, isKnown ? following : 1), _elapsedSeconds);
        }

        // A jammer that has taken the signals away altogether has not gone.
        return known < LeastSignals ? wasJammed && tracked < LeastSignals : fallen >= (wasJammed ? 0.5 : Share) * known;
    }
}
