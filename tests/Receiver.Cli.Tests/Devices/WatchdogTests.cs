using CsCheck;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.OwnFix;
using Receiver.Protocols.Fixes;
using Receiver.Running.Live;

namespace Receiver.Cli.Tests;

public sealed class WatchdogTests
{
    private readonly List<(double Seconds, EpochStatus Status, string? Reason)> _records = [];
    private readonly Watchdog _watchdog;
    private double _now;

    public WatchdogTests() =>
        _watchdog = new Watchdog(Watchdog.DefaultStaleAfter, report => _records.Add((Math.Round(_now, 2), report.Status, report.Reason)));

    private EpochStatus Last => _records[^1].Status;

    [Fact]
    public void Silence_is_stale_after_the_limit_and_then_once_a_second()
    {
        Play(0, 10);
        WaitUntil(14);
        Assert.Equal([11.5, 12.5, 13.5], _records[10..].Select(record => record.Seconds));
        Assert.All(_records[10..], record => Assert.Equal((EpochStatus.Stale, Watchdog.NoData), (record.Status, record.Reason)));
    }

    [Theory]
    [InlineData(2, EpochStatus.Ok, 12.5)]
    [InlineData(3, EpochStatus.Stale, 14)]
    public void A_report_ages_while_it_waits_for_the_fix(double waitSeconds, EpochStatus status, double nextStaleSeconds)
    {
        Play(0, 10);
        Assert.True(_watchdog.Admit(new EpochBound(new GpsTime(2300, 10), FixTime.OfWeek(10), 18, EpochStatus.Ok, null, null), 10));
        _now = 10 + waitSeconds;
        Arrive(_now, 10);
        Assert.Equal(status, Last);
        WaitUntil(nextStaleSeconds + 0.1);
        Assert.Equal((nextStaleSeconds, EpochStatus.Stale, Watchdog.NoData), _records[^1]);
    }

    [Fact]
    public void Garbage_is_stale_like_silence()
    {
        Play(0, 10);
        _watchdog.BytesArrived(11.4);
        WaitUntil(11.6);
        Assert.Equal((11.5, EpochStatus.Stale, Watchdog.NoEpochs), _records[^1]);
    }

    [Theory]
    [InlineData(9)]
    [InlineData(3)]
    public void A_frozen_or_backward_tag_is_stale_at_once(double tag)
    {
        Play(0, 10);
        Arrive(10, tag);
        Assert.Equal((10, EpochStatus.Stale, Watchdog.NotAdvancing), _records[^1]);
    }

    [Theory]
    [InlineData(EpochStatus.Alert, 2)]
    [InlineData(EpochStatus.Unmonitored, 5)]
    [InlineData(EpochStatus.Ok, 1)]
    public void Early_tags_that_are_not_protected_twice_in_a_row_make_no_later_epoch_look_late(EpochStatus status, int count)
    {
        Play(0, 10);
        for (int second = 10; second < 10 + count; second++)
        {
            _watchdog.Check(new EpochReport { Status = status, TimeOfWeekSeconds = second + 3, Position = default(Position) }, _now = second);
        }

        Play(10 + count, 5);
        Assert.All(_records[^4..], record => Assert.Equal(EpochStatus.Ok, record.Status));
    }

    [Fact]
    public void Old_data_played_again_stays_stale()
    {
        Play(0, 100);
        Play(100, 200, delay: 60);
        Assert.All(_records[100..], record => Assert.Equal(EpochStatus.Stale, record.Status));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_backlog_is_stale_until_it_has_caught_up(bool reconnected)
    {
        Play(0, 10);
        WaitUntil(30);
        if (reconnected)
        {
            _watchdog.Reconnected();
        }

        for (int tag = 10; tag <= 30; tag++)
        {
            Arrive(30, tag);
            Assert.Equal(tag >= 28 ? EpochStatus.Ok : EpochStatus.Stale, Last);
        }
    }

    [Theory]
    [InlineData(5, EpochStatus.Stale)]
    [InlineData(30, EpochStatus.Stale)]
    [InlineData(103, EpochStatus.Ok)]
    [InlineData(5000, EpochStatus.Ok)]
    public void A_new_connection_keeps_the_mark_unless_it_brings_the_stream_from_its_start_or_another(double delay, EpochStatus status)
    {
        Play(0, 100);
        _watchdog.Reconnected();
        Play(105, 3, delay);
        Assert.Equal(EpochStatus.Stale, Last);
        Play(108, 50, delay);
        Assert.All(_records[^50..], record => Assert.Equal(status, record.Status));
    }

    [Theory]
    [InlineData(21, 10)]
    [InlineData(50, 5)]
    [InlineData(2000, 120)]
    public void What_a_relay_sends_from_its_buffer_on_a_new_connection_is_stale(int now, int bufferSeconds)
    {
        Play(0, 20);
        _watchdog.Reconnected();
        for (int tag = now - bufferSeconds; tag <= now; tag++)
        {
            Arrive(now, tag);
            Assert.Equal(tag >= now - 2 ? EpochStatus.Ok : EpochStatus.Stale, Last);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_hosts_drift_over_a_day_without_a_fix_is_no_backlog(bool receiverIsSilent)
    {
        const double HostSecondsPerTag = 1.0001;
        Play(0, 10);
        for (int tag = 10; tag < 86_400 && !receiverIsSilent; tag++)
        {
            _watchdog.Check(new EpochReport { TimeOfWeekSeconds = tag }, _now = tag * HostSecondsPerTag);
        }

        for (int tag = 86_400; tag < 86_404; tag++)
        {
            Arrive(tag * HostSecondsPerTag, tag);
        }

        Assert.Equal(EpochStatus.Ok, Last);
    }

    [Fact]
    public void One_wild_tag_does_not_make_the_rest_look_late()
    {
        Play(0, 10);
        Arrive(10, 5000);
        Play(11, 3);
        Assert.Equal(EpochStatus.Ok, Last);
    }

    [Theory]
    [InlineData(1.0002)]
    [InlineData(0.01)]
    public void A_drifting_host_clock_a_fast_replay_and_the_end_of_the_week_are_all_current(double hostSecondsPerTag)
    {
        for (int i = 0; i < 50_000; i++)
        {
            Arrive(i * hostSecondsPerTag, (604_000 + i) % 604_800);
        }

        Assert.Equal(50_000, _records.Count(record => record.Status == EpochStatus.Ok));
        Assert.Equal(0, _watchdog.StaleRecords);
    }

    [Fact]
    public void However_the_delay_varies_no_verdict_outlives_its_time_tag_by_more_than_the_limit()
    {
        Gen.Double[0, 2.5].Array[1, 60].Check(500, gaps =>
        {
            var rig = new WatchdogTests();
            rig.Play(0, 2);
            foreach ((int i, double gap) in gaps.Index())
            {
                // The allowance is a tick, and the drift that a minute permits.
                double tag = i + 2, arrival = Math.Max(tag, rig._now + gap);
                rig.WaitUntil(arrival);
                Assert.True(rig.Last == EpochStatus.Stale || arrival - (tag - 1) < 2.65);
                rig.Arrive(arrival, tag);
                Assert.True(rig.Last == EpochStatus.Stale || arrival - tag < 2.6);
            }
        });
    }

    private void Play(int fromSeconds, int count, double delay = 0)
    {
        for (int second = fromSeconds; second < fromSeconds + count; second++)
        {
            Arrive(second, second - delay);
        }
    }

    private void Arrive(double seconds, double tag)
    {
        WaitUntil(seconds);
        _watchdog.Check(new EpochReport { Status = EpochStatus.Ok, TimeOfWeekSeconds = tag, Position = default(Position) }, seconds);
    }

    private void WaitUntil(double seconds)
    {
        for (long tick = (long)(_now * 20) + 1; tick / 20.0 < seconds; tick++)
        {
            _watchdog.Tick(_now = tick / 20.0);
        }

        _now = seconds;
    }
}
