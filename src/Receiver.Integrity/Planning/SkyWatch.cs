namespace Receiver.Integrity.Planning;

/// <summary>Tells when a sky that is followed from epoch to epoch has changed enough for a new plan and a new forecast.</summary>
internal sealed class SkyWatch(Sky sky)
{
    /// <summary>A satellite's row may move this far, which takes about half a minute, and a variance or weight by this share.</summary>
    private const double RowTolerance = 0.005, VarianceTolerance = 0.1;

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

    private static bool IsNear(double value, double noted) => Math.Abs(value - noted) <= VarianceTolerance * noted;

    private bool StandsStill()
    {
        for (int i = 0; i < sky.Count; i++)
        {
            ref readonly SkyRow now = ref sky.Rows[i];
            ref readonly SkyRow then = ref _noted[i];
            bool stands = Math.Abs(now.East - then.East) + Math.Abs(now.North - then.North) + Math.Abs(now.Up - then.Up) <= RowTolerance
                && IsNear(now.Weight, then.Weight)
                && IsNear(now.LevelVariance, then.LevelVariance)
                && IsNear(now.ThresholdVariance, then.ThresholdVariance)
                && (now.Bias, now.VarianceJump, now.Step) == (then.Bias, then.VarianceJump, then.Step);
            if (!stands)
            {
                return false;
            }
        }

        return true;
    }
}
