using Receiver.Devices.Panel;
using Receiver.Monitor;

namespace Receiver.Cli.Tests;

public sealed class AnnunciatorTests : IDisposable
{
    private readonly ManualClock _clock = new();
    private readonly FakePins _pins = new();
    private readonly FakeLcd _lcd = new();
    private readonly List<string> _warnings = [];
    private readonly Annunciator _annunciator;

    public AnnunciatorTests() => _annunciator = new Annunciator(_pins.Panel(_lcd), TimeSpan.FromSeconds(2.8), _clock, _warnings.Add);

    [Theory]
    [InlineData(EpochStatus.Ok, true, "green")]
    [InlineData(EpochStatus.Excluded, true, "green amber")]
    [InlineData(EpochStatus.Ok, false, "amber")]
    [InlineData(EpochStatus.Unmonitored, false, "amber")]
    [InlineData(EpochStatus.Alert, false, "red buzzer")]
    [InlineData(EpochStatus.NoFix, false, "red")]
    [InlineData(EpochStatus.Stale, false, "red")]
    public void Each_status_has_its_lights_and_only_availability_a_heartbeat(EpochStatus status, bool available, string lit)
    {
        Show(status, available);
        Run(seconds: 1);
        Assert.Equal((lit, available ? 5 : 0), (_pins.Lit, _pins.Heartbeats));
    }

    [Fact]
    public void If_the_epoch_thread_hangs_green_and_the_heartbeat_end_by_themselves()
    {
        Show(EpochStatus.Ok, available: true);
        Run(seconds: 3);
        int beats = _pins.Heartbeats;
        Assert.Equal("red buzzer", _pins.Lit);
        Run(seconds: 4);
        Assert.Equal(("red", beats), (_pins.Lit, _pins.Heartbeats));
    }

    [Fact]
    public void An_alert_between_two_ticks_is_still_shown()
    {
        Show(EpochStatus.Alert, available: false);
        Show(EpochStatus.Ok, available: true);
        Run(seconds: 0.1);
        Assert.Equal("red buzzer", _pins.Lit);
    }

    [Fact]
    public void The_display_has_the_status_and_the_levels_rounded_up()
    {
        Show(EpochStatus.Ok, available: true);
        Run(seconds: 1);
        Assert.Equal("GO    ok            HPL   13  VPL    - m0 used, 0 excluded".PadRight(80), _lcd.Text);
    }

    [Fact]
    public void A_broken_display_is_reported_once_and_the_lights_go_on_working()
    {
        _lcd.Broken = true;
        Show(EpochStatus.Ok, available: true);
        Run(seconds: 1);
        Assert.Equal(("green", 5), (_pins.Lit, _pins.Heartbeats));
        Assert.Contains("no answer on the bus", Assert.Single(_warnings));
        _lcd.Broken = false;
        Run(seconds: 5);
        Assert.StartsWith("NO GO stale", _lcd.Text);
    }

    [Fact]
    public void A_broken_pin_is_reported_once_stops_no_other_part_and_comes_back()
    {
        _pins.BrokenPin = FakePins.Wiring.RedPin;
        Show(EpochStatus.Alert, available: false);
        Run(seconds: 2);
        Assert.Equal("buzzer", _pins.Lit);
        Assert.Contains("NO GO alert", _lcd.Text);
        Assert.StartsWith("red-pin 3 does not work: the line is busy", Assert.Single(_warnings));
        _pins.BrokenPin = null;
        Run(seconds: 5);
        Assert.Equal("red", _pins.Lit);
    }

    [Fact]
    public void A_display_that_hangs_does_not_stop_the_heartbeat()
    {
        _lcd.BusFree.Reset();
        Show(EpochStatus.Ok, available: true);
        _annunciator.Start();
        RunningProgram.Await(() => _pins.Heartbeats >= 3);
        Assert.Equal("", _lcd.Text);
        _lcd.BusFree.Set();
    }

    public void Dispose()
    {
        _annunciator.Dispose();
        Assert.Equal("red", _pins.Lit);
        _pins.Dispose();
        _lcd.Dispose();
    }

    private void Show(EpochStatus status, bool available) =>
        _annunciator.Show(new EpochReport { Status = status, Available = available, HplMeters = 12.1 });

    private void Run(double seconds)
    {
        for (int tick = 0; tick < Math.Round(seconds * 10); tick++)
        {
            _clock.Advance(0.1);
            _annunciator.Tick();
            _annunciator.TickSlowParts();
        }
    }
}
