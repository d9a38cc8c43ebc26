namespace Receiver.Monitor;

/// <summary>The stages of an epoch, in order.</summary>
internal enum EpochStage
{
    Decode,
    Ranges,

    /// <summary>Position, tests, exclusion and levels.</summary>
    Integrity,

    /// <summary>The after-exclusion levels, with the velocity and the rest of the report.</summary>
    Forecast,
    Output,
}
