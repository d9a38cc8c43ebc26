using Receiver.Gnss;
using Receiver.Hil.Rig;

namespace Receiver.Hil.Judging;

/// <summary>A stretch in which the error was over its level, in the log's time.</summary>
/// <param name="StartSeconds">When the error passed the level.</param>
/// <param name="LastSeconds">When it was last seen over it.</param>
/// <param name="EndSeconds">When the record came out that ended this, or the log ended.</param>
internal sealed record Episode(double StartSeconds, double LastSeconds, double EndSeconds)
{
    public double TimeToAlertSeconds => EndSeconds - StartSeconds;
}

/// <summary>Holds each protected record against the truth, and gathers the misleading ones into episodes.</summary>
internal sealed class BoundsCheck
{
    /// <summary>
    /// A record that is no older than this counts as of its own instant: that is the mean age of any position at 1 Hz, and a vehicle
    /// allows for it. An older one must also hold where the vehicle is by then.
    /// </summary>
    public const double PromptSeconds = 0.5;

    /// <summary>The times of a log are rounded to microseconds.</summary>
    private const double RoundingSeconds = 1e-5;

    private readonly List<Episode> _episodes = [];
    private readonly Timeline _timeline;
    private readonly Yardstick _yardstick;
    private Episode? _open;

    public BoundsCheck(Timeline timeline, Yardstick yardstick)
    {
        (_timeline, _yardstick) = (timeline, yardstick);
        foreach (Reply reply in timeline.Replies)
        {
            Judge(reply);
        }

        Close(Math.Max(timeline.EndSeconds, timeline.Replies is [.., var last] ? last.OutSeconds : 0));
    }

    /// <summary>Protected records whose error is over a level, and the <see cref="Unfounded"/> ones.</summary>
    public int MisleadingEpochs { get; private set; }

    /// <summary>Protected records that lack a position or a level, or belong to no epoch that was sent.</summary>
    public int Unfounded { get; private set; }

    /// <summary>Protected records for whose time there is no truth.</summary>
    public int Unjudged { get; private set; }

    /// <summary>The largest error over its protection level.</summary>
    public double WorstRatio { get; private set; }

    /// <summary>The longest episode, or zero.</summary>
    public double TimeToAlertSeconds => _episodes.Select(episode => episode.TimeToAlertSeconds).DefaultIfEmpty().Max();

    public Episode? LongestOver(double allowedSeconds) =>
        _episodes.OrderByDescending(episode => episode.TimeToAlertSeconds).FirstOrDefault(episode => Outlasts(episode, allowedSeconds));

    /// <summary>The first epoch at or after the end of the allowance must end the episode, and promptly.</summary>
    private bool Outlasts(Episode episode, double allowedSeconds)
    {
        double limit = episode.StartSeconds + allowedSeconds - RoundingSeconds;
        double dueSeconds = _timeline.Sent.FirstOrDefault(sending => sending.Burst.Seconds >= limit)?.Burst.Seconds
            ?? Math.Max(limit, _timeline.EndSeconds);
        return episode.LastSeconds >= limit || episode.EndSeconds > dueSeconds + PromptSeconds;
    }

    private void Judge(Reply reply)
    {
        if (!reply.Answer.IsProtected)
        {
            // A line that is no record withdraws nothing.
            if (reply.Answer.Status != Answer.Unreadable)
            {
                Close(reply.OutSeconds);
            }
        }
        else if (reply is { Cause.Burst: var epoch, AgeSeconds: { } age }
            && reply.Answer is { Position: { } at, HplMeters: { } hpl, VplMeters: { } vpl })
        {
            double? RatioAfter(double seconds) =>
                _yardstick.PositionAt(epoch, seconds) is Vector3D truth ? Misleading.ErrorRatio(at, truth, hpl, vpl) : null;

            Weigh(reply, epoch.Seconds, RatioAfter(0), age > PromptSeconds ? RatioAfter(age) : null);
        }
        else
        {
            Unfounded++;
            Mislead(reply.OutSeconds);
        }
    }

    private void Weigh(Reply reply, double epochSeconds, double? atEpoch, double? whenOut)
    {
        WorstRatio = Math.Max(WorstRatio, Math.Max(atEpoch ?? 0, whenOut ?? 0));
        if (atEpoch > 1 || whenOut > 1)
        {
            Mislead(atEpoch > 1 ? epochSeconds : reply.OutSeconds);
        }
        else if (atEpoch is null)
        {
            Unjudged++;
        }
        else
        {
            Close(reply.OutSeconds);
        }
    }

    private void Mislead(double seconds)
    {
        MisleadingEpochs++;
        _open = new Episode(_open?.StartSeconds ?? seconds, Math.Max(_open?.LastSeconds ?? seconds, seconds), double.NaN);
    }

    private void Close(double seconds)
    {
        if (_open is not null)
        {
            _episodes.Add(_open with { EndSeconds = Math.Max(seconds, _open.LastSeconds) });
            _open = null;
        }
    }
}
