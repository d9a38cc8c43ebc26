using Receiver.Gnss;
using Receiver.Monitor.Differential;

namespace Receiver.Monitor.Carrier;

/// <summary>Starts a proof when one is due, spreads its searches over the epochs, and gives its integers to the links.</summary>
internal sealed class Prover
{
    /// <summary>While the integers serve, they are proved anew this often. That also lets new carriers join.</summary>
    private const double RenewalSeconds = 30;

    /// <summary>A proof has 23 searches. No epoch gets more than a second's.</summary>
    private const int SearchesPerSecond = 8;

    /// <summary>A satellite that fits this badly is left out of the next attempt. With too many left out, all return.</summary>
    private const double SuspectSigmas = 2;

    private const int MostSuspects = 4;

    /// <summary>The two receivers' clocks may be this far apart.</summary>
    private const double ClockSeconds = 0.02;

    private readonly CarrierLinks _links;
    private readonly ProofSky _sky = new();
    private readonly ProofBudget _budget;
    private readonly DoubleDifferences _floats;
    private readonly bool[] _leftOut = new bool[SatelliteId.Count];
    private readonly SatelliteId[] _suspects = new SatelliteId[MostSuspects];
    private int _suspectCount, _step;
    private Stage _stage;
    private GpsTime? _attempted, _proved;

    public Prover(CarrierLinks links, ProofBudget budget)
    {
        (_links, _budget, _floats) = (links, budget, new DoubleDifferences(_sky));
        Proof = new IntegerProof(_sky, budget);
    }

    private enum Stage
    {
        Idle,
        AwaitsBase,
        Searches,
    }

    /// <summary>Tests put a weaker one here, to see the campaign fail.</summary>
    public IIntegerProof Proof { get; set; }

    /// <summary>How the last attempt ended, or why the integers were dropped since.</summary>
    public CarrierState Outcome { get; private set; } = CarrierState.Proving;

    /// <summary>How many proofs have passed.</summary>
    public long Passed { get; private set; }

    public bool HasExpired(GpsTime time) => _proved is { } proved && !(SecondsFrom(proved, time) <= _budget.HoldSeconds);

    /// <summary>Drops all integers, and the proof that is under way.</summary>
    public void Drop(CarrierState cause)
    {
        _links.Break();
        (Outcome, _proved, _stage) = (cause, null, Stage.Idle);
    }

    /// <summary>Does this epoch's share of the work.</summary>
    /// <param name="station">The links were made from it in this epoch.</param>
    /// <param name="ranges">What the lane has made of them.</param>
    /// <param name="time">The epoch's.</param>
    /// <param name="isServing">The integers that are held give a level, and few have been lost.</param>
    public void Work(BaseStation station, CarrierRanges ranges, GpsTime time, bool isServing)
    {
        double stepSeconds = station.Ranges.Epochs.StepSeconds;
        if (_stage == Stage.Idle && IsDue(time, isServing) && IsBaseInstant(station.Stream, stepSeconds))
        {
            NoteRover(station, ranges, time);
        }

        if (_stage == Stage.AwaitsBase
            && GpsTime.SecondsBetween(station.Stream.Epoch.Time.SecondsOfWeek, _sky.Time.SecondsOfWeek) >= -Slack(stepSeconds))
        {
            _sky.NoteBase(_links, station);
            (_stage, _step) = (Stage.Searches, 0);
            if (!_sky.Choose(_budget))
            {
                (Outcome, _stage, _suspectCount) = (CarrierState.TooFewCarriers, Stage.Idle, 0);
            }
        }

        int searches = (int)Math.Clamp(Math.Round(SearchesPerSecond * stepSeconds), 1, SearchesPerSecond);
        for (; _stage == Stage.Searches && searches > 0; searches--)
        {
            if (Proof.Step(_floats, _step++, ranges.LeastNoiseShare) is not CarrierState.Proving and var outcome)
            {
                Finish(outcome);
            }
        }
    }

    private static double SecondsFrom(GpsTime then, GpsTime now) => Math.Abs(GpsTime.SecondsBetween(now.SecondsOfWeek, then.SecondsOfWeek));

    private static double Slack(double stepSeconds) => (Math.Min(stepSeconds, 1) / 2) + ClockSeconds;

    /// <summary>Whether the base has sent an epoch of this instant, or by its rhythm will.</summary>
    private static bool IsBaseInstant(BaseStream station, double stepSeconds) =>
        !(station.IntervalSeconds > 0) || Math.Abs(Math.IEEERemainder(station.AgeSeconds, station.IntervalSeconds)) <= Slack(stepSeconds);

    private bool IsDue(GpsTime time, bool isServing) =>
        (_attempted is not { } attempted || SecondsFrom(attempted, time) >= ProofBudget.AttemptSeconds - ClockSeconds)
        && !(isServing && _proved is { } proved && SecondsFrom(proved, time) < RenewalSeconds);

    private void NoteRover(BaseStation station, CarrierRanges ranges, GpsTime time)
    {
        ranges.Doubted.CopyTo(_leftOut);
        foreach (SatelliteId suspect in _suspects.AsSpan(0, _suspectCount))
        {
            _leftOut[suspect.Index] = true;
        }

        _sky.NoteRover(_links, station.Ranges.Ranges, _leftOut, time);
        (_stage, _attempted) = (Stage.AwaitsBase, time);
    }

    private void Finish(CarrierState outcome)
    {
        (Outcome, _stage) = (outcome, Stage.Idle);
        if (outcome == CarrierState.InForce)
        {
            Install();
        }
        else if (_step > 1 && _suspectCount < MostSuspects && _floats.Worst() is (var satellite, > SuspectSigmas))
        {
            _suspects[_suspectCount++] = satellite;
        }
        else
        {
            _suspectCount = 0;
        }
    }

    /// <summary>The new integers replace all the old ones. Where the two disagree, neither is believed.</summary>
    private void Install()
    {
        Span<double> shifts = stackalloc double[ShiftFit.Groups];
        shifts.Fill(double.NaN);
        bool agrees = true;
        for (int i = 0; i < _sky.Satellites.Length * CarrierTracks.Bands; i++)
        {
            if (Lasting(i, out int group, out double meters) is { CyclesMeters: { } held })
            {
                agrees &= !(Math.Abs(meters - held - shifts[group]) > 0.01);
                shifts[group] = meters - held;
            }
        }

        if (!agrees)
        {
            Drop(CarrierState.Disagrees);
            return;
        }

        _links.ForgetIntegers();
        Outcome = CarrierState.Proving;
        for (int i = 0; i < _sky.Satellites.Length * CarrierTracks.Bands; i++)
        {
            if (Lasting(i, out _, out double meters) is not null)
            {
                _links[_sky.Satellites[i / CarrierTracks.Bands].Id, i % CarrierTracks.Bands].CyclesMeters = meters;
                Outcome = CarrierState.InForce;
            }
        }

        (_proved, _suspectCount, Passed) = (_sky.Time, 0, Passed + 1);
    }

    /// <summary>The link of one carrier of the proof; null if it has broken since.</summary>
    private Link? Lasting(int carrier, out int group, out double cyclesMeters)
    {
        (int satellite, int band) = int.DivRem(carrier, CarrierTracks.Bands);
        SatelliteId id = _sky.Satellites[satellite].Id;
        Link link = _links[id, band];
        (group, cyclesMeters) = (ShiftFit.GroupOf(id, band), _floats.IntegerOf(satellite, band) * link.Signal.WavelengthMeters(0));
        return link.Id != 0 && link.Id == _sky.Satellites[satellite].LinkOn(band).Id ? link : null;
    }
}
