namespace Receiver.Monitor.Differential;

/// <summary>All that is known of the base in one epoch. Only a trusted one gives the solution in force.</summary>
internal enum BaseState
{
    NotAsked,
    Trusted,

    // What its stream lacks.
    NoEpochs,
    OtherTime,
    Stopped,
    TooOld,
    NoPosition,

    // What its own ranges say of it.
    Unconfirmed,
    WrongPosition,
    Moved,

    // How it stands to the rover.
    Echo,
    NoRover,
    TooFar,
    SteepGradient,

    // What the arbiter makes of its solution.
    Disagrees,
    Alert,
    Weak,
    StandaloneAlert,
}
