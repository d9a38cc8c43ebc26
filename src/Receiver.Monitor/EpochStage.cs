namespace Receiver.Monitor;

/// <summary>The stages of an epoch, in order.</summary>
internal enum EpochStage
{
    Decode,
    Ranges,

    /// <summary>Each lane's position, tests, exclusion, levels and velocity, and the choice between them.</summary>
    Integrity,

    /// <summary>The after-exclusion levels, the rest of the report, and the searches for integers.</summary>
    Forecast,
    Output,
}
