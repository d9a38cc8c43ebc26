namespace Receiver.Integrity.Modes;

/// <summary>Modes that were chosen elsewhere, and the exposure probability of all other faults.</summary>
internal sealed record ThreatModel(FaultMode[] Modes, double NotMonitored)
{
    public void CopyTo(ModeList list)
    {
        list.Start(0, Modes.Length);
        foreach (FaultMode mode in Modes)
        {
            list.Add(mode);
        }

        list.Seal(NotMonitored);
    }
}
