using Receiver.Gnss;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Fixes;

/// <summary>The receiver's latest statements of its own fix, which come before or after the observations of their epoch.</summary>
internal sealed class FixLog
{
    /// <summary>Several epochs of a receiver with every message on.</summary>
    private const int Capacity = 64;

    /// <summary>NAV-PVT rounds to a centimetre. A finer position that is further from it is another position.</summary>
    private const double SamePlaceMeters = 0.03;

    private readonly FixStatement[] _statements = new FixStatement[Capacity];
    private int _next;

    /// <summary>Told after each statement.</summary>
    public Action? Added { get; set; }

    /// <summary>How many there have been.</summary>
    public long Count { get; private set; }

    public static uint BitOf(FixMessage message) => 1u << (int)message;

    public void Take(Frame frame)
    {
        if (FixMessages.TryRead(frame, out FixStatement statement)
            && statement is { Time: not null, IsSecondary: false, Message: not FixMessage.HighRatePvt })
        {
            _statements[_next] = statement;
            (_next, Count) = ((_next + 1) % Capacity, Count + 1);
            Added?.Invoke();
        }
    }

    /// <summary>The instant of the newest statement that is no further than this from the one given.</summary>
    public FixTime? NewestNear(FixTime instant, int leapSeconds, double withinSeconds)
    {
        for (int age = 1; age <= Math.Min(Count, Capacity); age++)
        {
            if (Back(age).Time is { } time && Math.Abs(time.SecondsAfter(instant, leapSeconds)) <= withinSeconds)
            {
                return time;
            }
        }

        return null;
    }

    /// <summary>The set of <see cref="BitOf"/> of the messages that name this instant.</summary>
    public uint MessagesAt(FixTime instant, int leapSeconds)
    {
        uint messages = 0;
        for (int age = 1; age <= Math.Min(Count, Capacity); age++)
        {
            messages |= Back(age).Time?.Matches(instant, leapSeconds) == true ? BitOf(Back(age).Message) : 0;
        }

        return messages;
    }

    /// <summary>All that was said of this instant, each thing by the best message that says it; null if nothing was.</summary>
    public FixStatement? At(FixTime instant, int leapSeconds)
    {
        FixStatement? merged = null;
        for (uint rest = MessagesAt(instant, leapSeconds); rest != 0; rest &= rest - 1)
        {
            var message = (FixMessage)uint.TrailingZeroCount(rest);
            int age = 1;
            while (Back(age).Message != message || Back(age).Time?.Matches(instant, leapSeconds) != true)
            {
                age++;
            }

            merged = merged is { } better ? Merge(better, Back(age)) : Back(age);
        }

        return merged;
    }

    private static FixStatement Merge(FixStatement better, in FixStatement other)
    {
        bool refines = better.Message == FixMessage.Pvt && other.Message is FixMessage.PreciseLlh or FixMessage.PreciseEcef
            && (better.Position, other.Position) is (Vector3D coarse, Vector3D fine) && (fine - coarse).Length < SamePlaceMeters;
        if (refines || (!better.HasHeight && other.HasHeight))
        {
            (better.Message, better.Place, better.HasHeight) = (other.Message, other.Place, true);
        }

        better.IsSurveyed |= other.IsSurveyed;
        better.Kind ??= other.Kind;
        better.SeparationMeters ??= other.SeparationMeters;
        better.GroundMetersPerSecond ??= other.GroundMetersPerSecond;
        better.UpMetersPerSecond ??= other.UpMetersPerSecond;
        better.SigmaMeters ??= other.SigmaMeters;
        better.SpeedSigmaMetersPerSecond ??= other.SpeedSigmaMetersPerSecond;
        better.Satellites ??= other.Satellites;
        better.Hdop ??= other.Hdop;
        better.CorrectionAgeSeconds ??= other.CorrectionAgeSeconds;
        return better;
    }

    private ref FixStatement Back(int age) => ref _statements[(_next + Capacity - age) % Capacity];
}
