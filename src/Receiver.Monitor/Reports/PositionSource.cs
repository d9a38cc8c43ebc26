using System.Diagnostics.CodeAnalysis;

namespace Receiver.Monitor;

/// <summary>Whose position a report and its levels describe.</summary>
public enum PositionSource
{
    /// <summary>The monitor's own, from the ranges.</summary>
    Araim,

    /// <summary>The receiver's own fix. Its levels assume nothing about how it was made.</summary>
    Receiver,
}

/// <summary>How the receiver says that it made its own fix. Nothing checks that.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "These are the field's own words.")]
public enum ReceiverFix
{
    /// <summary>It has no fix.</summary>
    None,

    /// <summary>Without corrections.</summary>
    Single,

    /// <summary>From corrected codes.</summary>
    Differential,

    /// <summary>RTK, with the integers not fixed.</summary>
    Float,

    /// <summary>RTK, with the integers fixed.</summary>
    Fixed,
}
