using CsCheck;
using Receiver.Devices.Posix;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Running.Live;

namespace Receiver.Cli.Tests;

/// <summary>A receiver behind a link that falls behind in every way, on a fake clock. The test knows each epoch's true age.</summary>
public sealed class LatenessTests
{
    private const double Burst = 1000;

    private static readonly Gen<double> Paces = Gen.OneOf(Gen.Const(1.0), Gen.Const(Burst), Gen.Double[0.8, 1.3], Gen.Double[1.0, 1.01]);

    private static readonly Gen<double> Intervals = Gen.OneOf(Gen.Const(0.2), Gen.Const(1.0));

    private static readonly Gen<double> Stalls = Gen.OneOf(Gen.Const(0.0), Gen.Double[0, 4], Gen.Double[0, 40]);

    private static readonly Gen<double> TagErrors = Gen.OneOf(Gen.Double[-20, -0.5], Gen.Double[0.5, 20], Gen.Double[-5000, 5000]);

    private static readonly Gen<Spell> Spells =
        Gen.Select(Stalls, Gen.Enum<Mishap>(), Gen.Int[1, 12], TagErrors, Paces, Gen.Int[3, 60], Gen.Bool)
            .Select((stall, mishap, count, error, pace, epochs, hasFix) => new Spell(stall, mishap, count, error, pace, epochs, hasFix));

    private enum Mishap
    {
        None,
        Reconnection,
        ResentEpochs,
        LostEpochs,
        WrongTags,
        ReceiverRestart,
    }

    [Fact]
    public void Once_an_epoch_has_come_on_time_no_levels_are_old_and_a_stream_that_is_on_time_again_is_current() =>
        Gen.Select(Intervals, Gen.Double[-200e-6, 200e-6], Stalls, Gen.Double[0, 604_800], Spells.Array[1, 12])
            .Check(1000, values =>
            {
                (double interval, double drift, double firstDelay, double firstTag, Spell[] spells) = values;
                var link = new Link(interval, drift, firstTag);
                link.Stall(firstDelay);
                Array.ForEach(spells, link.Play);
                link.CatchUp();
                link.Send(5);
                Assert.Equal(EpochStatus.Ok, link.Last.Status);
            });

    [Theory]
    [InlineData(5, 8)]
    [InlineData(1, 22)]
    public void A_delay_that_begins_before_the_first_fix_is_seen(int epochsOnTime, double delaySeconds)
    {
        var link = new Link();
        link.Send(epochsOnTime, EpochStatus.NoFix);
        link.Stall(delaySeconds);
        link.Send(100);
        Assert.Equal((0, Watchdog.Behind), (link.RecordsWithLevels, link.Last.Reason));
    }

    [Theory]
    [InlineData(1.25, 63)]
    [InlineData(1.01, 1263)]
    public void A_backlog_on_a_new_connection_is_late_for_as_long_as_it_drains(double pace, int firstCurrentEpoch)
    {
        var link = new Link();
        link.Send(20);
        link.Stall(15);
        link.Reconnect();
        int epochs = 0;
        for (; link.RecordsWithLevels == 20 && epochs < 2000; epochs++)
        {
            link.Send(1, pace: pace);
        }

        // Each epoch takes 1 - 1 / pace seconds off the delay, which must fall from 15 s to 2.5 s.
        Assert.Equal(firstCurrentEpoch, epochs);
    }

    [Theory]
    [InlineData(100e-6, 8)]
    [InlineData(-100e-6, 8)]
    [InlineData(100e-6, 1)]
    public void A_delay_that_stands_for_a_day_is_neither_forgiven_nor_held_against_the_stream_once_it_has_gone(double drift, double delay)
    {
        var link = new Link(drift: drift);
        link.Send(10);
        link.Stall(delay);
        link.Send(86_400);
        Assert.Equal(delay > 2.5 ? 10 : 86_410, link.RecordsWithLevels);
        link.Stall(2);
        link.Send(1);
        Assert.Equal(Watchdog.Behind, link.Last.Reason);
        link.CatchUp();
        Assert.Equal(EpochStatus.Ok, link.Last.Status);
    }

    [Theory]
    [InlineData(8, 0)]
    [InlineData(-8, 0)]
    [InlineData(3600, 0)]
    [InlineData(8, 6)]
    public void A_receiver_that_sets_its_clock_before_its_first_fix_is_as_late_as_it_was(double errorSeconds, double delaySeconds)
    {
        var link = new Link();
        link.Send(10, EpochStatus.NoFix, tagError: errorSeconds);
        link.Stall(delaySeconds);
        link.Send(10, EpochStatus.NoFix, tagError: errorSeconds);
        link.Send(10);
        Assert.Equal(delaySeconds > 0 ? 0 : errorSeconds > 0 ? 9 : 10, link.RecordsWithLevels);
    }

    [Fact]
    public void Early_tags_that_end_in_an_outage_do_not_leave_the_stream_stale()
    {
        var link = new Link();
        link.Send(10);
        link.Send(10, EpochStatus.Alert, tagError: 5);
        link.Lose(30);
        link.Send(2);
        Assert.Equal(EpochStatus.Ok, link.Last.Status);
    }

    [Theory]
    [InlineData(13, 0.05, Watchdog.BehindHost)]
    [InlineData(290, 0.05, Watchdog.BehindHost)]
    [InlineData(2, 0.05, null)]
    [InlineData(3, 1.0, null)]
    [InlineData(13, null, null)]
    [InlineData(-13, 0.05, null)]
    [InlineData(310, 0.05, null)]
    [InlineData(604_800 + 13, 0.05, null)]
    public void A_synchronised_host_sees_that_a_first_epoch_is_late_unless_it_is_of_another_time(double age, double? error, string? reason)
    {
        var now = new DateTime(2025, 3, 1, 12, 0, 0, DateTimeKind.Utc);
        GpsTime tag = GpsTime.FromUtc(now) - age;
        var reasons = new List<string?>();
        HostTime? host = error is { } bound ? new HostTime(now, bound) : null;
        var watchdog = new Watchdog(Watchdog.DefaultStaleAfter, report => reasons.Add(report.Reason), () => host);
        var epoch = new EpochReport { Status = EpochStatus.Ok, Week = tag.Week, TimeOfWeekSeconds = tag.SecondsOfWeek, LeapSeconds = 18 };
        watchdog.Check(epoch, 0);
        Assert.Equal([reason], reasons);
    }

    /// <summary>A stall, a mishap that takes <paramref name="Count"/> epochs, and then epochs at one pace.</summary>
    private sealed record Spell(double StallSeconds, Mishap Mishap, int Count, double TagError, double Pace, int Epochs, bool HasFix);

    /// <summary>Fails as soon as levels are in force past the limit, once an epoch with a right tag has come on time.</summary>
    private sealed class Link
    {
        private const double TickSeconds = 0.05;

        private readonly EpochReport _report = new();
        private readonly Watchdog _watchdog;
        private readonly double _interval, _drift, _firstTag;
        private long _next;
        private double _now, _stalled, _lastSent;
        private double? _lastOnTime, _firstTagged;

        public Link(double interval = 1, double drift = 0, double firstTag = 1000)
        {
            (_interval, _drift, _firstTag, _now) = (interval, drift, firstTag, -interval);
            _watchdog = new Watchdog(Watchdog.DefaultStaleAfter, report =>
            {
                Last = (report.Status, report.Reason);
                RecordsWithLevels += report.Status == EpochStatus.Ok ? 1 : 0;
            });
        }

        public (EpochStatus Status, string? Reason) Last { get; private set; }

        public int RecordsWithLevels { get; private set; }

        private double HostSeconds => _now * (1 + _drift);

        public void Stall(double seconds) => _stalled += seconds;

        public void Reconnect() => _watchdog.Reconnected();

        public void Lose(int epochs) => _next += epochs;

        public void Play(Spell spell)
        {
            Stall(spell.StallSeconds);
            switch (spell.Mishap)
            {
                case Mishap.Reconnection:
                    Reconnect();
                    break;

                // Going back to the beginning is what a replay does that is started again.
                case Mishap.ResentEpochs when (_next - spell.Count) * _interval > _firstTagged + 10:
                    Reconnect();
                    _next -= spell.Count;
                    break;
                case Mishap.LostEpochs:
                    Lose(spell.Count);
                    break;

                // Tags that skip just as far as the link stalls would be lost epochs, so the stall comes an epoch earlier.
                case Mishap.WrongTags:
                    Send(1, EpochStatus.NoFix, spell.Pace);
                    Send(spell.Count, EpochStatus.Alert, spell.Pace, spell.TagError);
                    break;
                case Mishap.ReceiverRestart:
                    Reconnect();
                    Send(spell.Count, EpochStatus.NoFix, spell.Pace, tagError: null);
                    break;
            }

            Send(spell.Epochs, spell.HasFix ? EpochStatus.Ok : EpochStatus.NoFix, spell.Pace);
        }

        public void CatchUp()
        {
            do
            {
                Send(1, pace: Burst);
            }
            while (_now > _lastSent);
        }

        /// <param name="tagError">Null for epochs without a tag.</param>
        public void Send(int count, EpochStatus status = EpochStatus.Ok, double pace = 1, double? tagError = 0)
        {
            for (int index = 0; index < count; index++)
            {
                double sent = _next++ * _interval;
                WaitUntil(Math.Max(sent, _now + (_interval / pace) + _stalled));
                (_stalled, _lastSent) = (0, sent);
                (_report.Status, _report.TimeOfWeekSeconds) = (status, (_firstTag + sent + tagError + 604_800) % 604_800);
                _watchdog.Check(_report, HostSeconds);
                _firstTagged ??= tagError is null ? null : sent;
                _lastOnTime = tagError == 0 && _now - sent < 1e-6 ? _now : _lastOnTime;
                RequireCurrent();
            }
        }

        private void WaitUntil(double seconds)
        {
            while ((_now = Math.Min(seconds, _now + TickSeconds)) < seconds)
            {
                _watchdog.Tick(HostSeconds);
                RequireCurrent();
            }
        }

        /// <summary>No host can tell the drift of its clock since the last epoch on time from a delay, so that much is allowed.</summary>
        private void RequireCurrent()
        {
            double allowed = Watchdog.DefaultStaleAfter.TotalSeconds + (2 * HostDrift.MaxRate * (_now - _lastOnTime ?? 0));
            if (_lastOnTime is not null && Last.Status == EpochStatus.Ok && _now - _lastSent > allowed)
            {
                Assert.Fail($"at {_now:F2} s, levels that are {_now - _lastSent:F2} s old are in force");
            }
        }
    }
}
