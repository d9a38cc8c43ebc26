using Receiver.Integrity.Numerics;

namespace Receiver.Integrity.Planning;

/// <summary>Tells when a sky that is followed from epoch to epoch has changed enough for a new plan and a new forecast.</summary>
internal sealed class SkyWatch(Sky sky)
{
    /// <summary>A satellite may move by this many radians, which takes about a minute, and a variance or weight by this share.</summary>
    private const double DirectionTolerance = 0.01, VarianceTolerance = 0.15;

    /// <summary>A range of little weight, as while its smoothing settles, may change up to so many times as much.</summary>
    private const double MostLeeway = 4;

    private readonly SkyRow[] _noted = new SkyRow[Sky.MaxSatellites];
    private long _notedThreats = -1;

    /// <summary>Compares the sky with the one at the last change.</summary>
    public SkyChange Look()
    {
        SkyChange change = _notedThreats != sky.ThreatVersion ? SkyChange.New : StandsStill() ? SkyChange.None : SkyChange.Moved;
        if (change != SkyChange.None)
        {
            sky.Rows.CopyTo(_noted);
            _notedThreats = sky.ThreatVersion;
        }

        return change;
    }

    private static bool IsNear(double value, double noted, double leeway) => Math.Abs(value - noted) <= leeway * VarianceTolerance * Math.Min(value, noted);

    private static double Distance((double East, double North, double Up) a, (double East, double North, double Up) b) =>
        new LocalOffset(a.East - b.East, a.North - b.North, a.Up - b.Up).LengthMeters;

    private bool StandsStill()
    {
        for (int i = 0; i < sky.Count; i++)
        {
            ref readonly SkyRow now = ref sky.Rows[i];
            ref readonly SkyRow then = ref _noted[i];
            double meanWeight = sky.WeightSums[now.Constellation] / SatelliteSet.Count(sky.Members[now.Constellation]);
            double leeway = Math.Clamp(meanWeight / Math.Max(now.Weight, then.Weight), 1, MostLeeway);
            bool stands = Distance(now.Direction, then.Direction) <= DirectionTolerance
                && IsNear(now.Weight, then.Weight, leeway)
                && IsNear(now.LevelVariance, then.LevelVariance, leeway)
                && IsNear(now.ThresholdVariance, then.ThresholdVariance, leeway)
                && (now.Bias, now.VarianceJump, now.Step) == (then.Bias, then.VarianceJump, then.Step);
            if (!stands)
            {
                return false;
            }
        }

        return true;
    }
}
