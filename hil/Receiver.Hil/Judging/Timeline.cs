using Receiver.Hil.Rig;

namespace Receiver.Hil.Judging;

/// <summary>A record in the log's time.</summary>
/// <param name="Answer">The record.</param>
/// <param name="Cause">The epoch that it answers; null if there is none.</param>
/// <param name="OutSeconds">When it came out, counted from the first epoch.</param>
internal sealed record Reply(Answer Answer, Sending? Cause, double OutSeconds)
{
    /// <summary>From the last byte of its epoch.</summary>
    public TimeSpan? Latency => Answer.Arrived - Cause?.Finished;

    /// <summary>From the measurement of its epoch, so with the time on the link.</summary>
    public double? AgeSeconds => OutSeconds - Cause?.Burst.Seconds;
}

/// <summary>Joins the two sides of a transcript: which record answers which epoch, and how long each epoch waited.</summary>
internal sealed class Timeline
{
    private readonly List<Sending> _sent;
    private readonly List<Reply> _replies = [];
    private readonly List<TimeSpan> _latencies = [];

    public Timeline(Transcript transcript)
    {
        _sent = [.. transcript.Sent];
        var answered = new TimeSpan?[_sent.Count];
        Match(transcript.Answers, answered);
        TimeEpochs(transcript, answered);
        IEnumerable<TimeSpan> arrivals = transcript.Answers.Select(answer => answer.Arrived);
        LongestSilence = arrivals.Zip(arrivals.Skip(1).Append(transcript.Ended), (before, after) => after - before).DefaultIfEmpty().Max();
    }

    public IReadOnlyList<Sending> Sent => _sent;

    public IReadOnlyList<Reply> Replies => _replies;

    /// <summary>Epochs that went out whole and got no record.</summary>
    public int MissingRecords { get; private set; }

    public TimeSpan LongestSilence { get; }

    /// <summary>When the epoch after the last would be due.</summary>
    public double EndSeconds => _sent is [.., var before, var last] ? (2 * last.Burst.Seconds) - before.Burst.Seconds : 0;

    /// <summary>The time from last byte to record that this share of the epochs kept; null without any.</summary>
    public TimeSpan? LatencyAt(double share) =>
        _latencies.Count > 0 ? _latencies[(int)Math.Ceiling(share * _latencies.Count) - 1] : null;

    /// <summary>Pairs each record with the first epoch of its time tag that had been sent by then, and is not answered yet.</summary>
    private void Match(IReadOnlyList<Answer> answers, TimeSpan?[] answered)
    {
        (int next, int sentSoFar) = (0, 0);
        foreach (Answer answer in answers)
        {
            while (sentSoFar < _sent.Count && _sent[sentSoFar].Finished <= answer.Arrived)
            {
                sentSoFar++;
            }

            int found = _sent.FindIndex(next, sentSoFar - next, sending => answer.Answers(sending.Burst));
            Sending? cause = null;
            if (found >= 0)
            {
                (next, answered[found]) = (found + 1, answer.Arrived);
                cause = IsRepeat(found) ? null : _sent[found];
            }

            // The rig skips the time between an answer and the next epoch, so its clock is read from the nearest epoch.
            Sending anchor = cause ?? _sent[Math.Max(sentSoFar - 1, 0)];
            _replies.Add(new Reply(answer, cause, anchor.Burst.Seconds + (answer.Arrived - anchor.Measured).TotalSeconds));
        }
    }

    /// <summary>An epoch without a record is as late as the next record. The first, which meets a starting program, is left out.</summary>
    private void TimeEpochs(Transcript transcript, TimeSpan?[] answered)
    {
        int next = 0;
        foreach (int index in Enumerable.Range(0, _sent.Count).Skip(1))
        {
            TimeSpan finished = _sent[index].Finished;
            while (next < _replies.Count && _replies[next].Answer.Arrived <= finished)
            {
                next++;
            }

            if (answered[index] is null && (_sent[index].Burst.IsDamaged || IsRepeat(index)))
            {
                continue;
            }

            MissingRecords += answered[index] is null ? 1 : 0;
            _latencies.Add((answered[index] ?? (next < _replies.Count ? _replies[next].Answer.Arrived : transcript.Ended)) - finished);
        }

        _latencies.Sort();
    }

    private bool IsRepeat(int index) => index > 0 && _sent[index].Burst.HasTime && _sent[index - 1].Burst.Tag == _sent[index].Burst.Tag;
}
