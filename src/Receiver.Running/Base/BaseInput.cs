using Receiver.Devices;
using Receiver.Gnss;
using Receiver.Monitor;

namespace Receiver.Running.Base;

/// <summary>Where a base station's data comes from. Just before each of the rover's epochs, it hands over what is there by then.</summary>
internal abstract class BaseInput : IDisposable
{
    /// <summary>Time tags that differ by less are the same.</summary>
    private const double SameTimeSeconds = 5e-4;

    /// <summary>A base that begins this much after the rover is another day's log.</summary>
    private const double OtherLogSeconds = 3600;

    private bool _hasBegun;

    /// <summary>Its file has turned out to be no receiver's log.</summary>
    public bool IsUnusable { get; protected set; }

    public static string Unusable(string cause) => $"the base cannot be used, so every epoch is standalone: {cause}";

    public abstract void Dispose();

    public abstract void CatchUp(ObservationEpoch rover);

    /// <summary>
    /// In a log, an epoch counts as arrived at its own time tag. The first of a much later log is let through, so that the
    /// monitor can say what is wrong with it.
    /// </summary>
    protected bool HasArrived(GpsTime tag, bool weekKnown, ObservationEpoch rover)
    {
        double aheadSeconds = weekKnown && rover.WeekKnown ? tag - rover.Time : GpsTime.SecondsBetween(tag.SecondsOfWeek, rover.Time.SecondsOfWeek);
        bool arrived = aheadSeconds < SameTimeSeconds || (!_hasBegun && aheadSeconds > OtherLogSeconds);
        _hasBegun |= arrived;
        return arrived;
    }
}
