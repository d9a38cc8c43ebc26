namespace Receiver.Monitor;

/// <summary>What the stream shows of interference. That it shows none proves nothing.</summary>
public enum InterferenceState
{
    /// <summary>There is no evidence of any.</summary>
    None,

    /// <summary>The signals have weakened together, or the receiver says that it is jammed. The levels follow that, and still hold.</summary>
    Jamming,

    /// <summary>There has been evidence of false signals within <see cref="MonitorOptions.SpoofingHold"/>. No level covers those.</summary>
    Spoofing,
}

/// <summary>What the monitor does about evidence of spoofing.</summary>
public enum SpoofingResponse
{
    /// <summary>The status is Alert for as long as the evidence is held.</summary>
    Alert,

    /// <summary>It is only reported, in <see cref="EpochReport.Interference"/>.</summary>
    Warn,
}
