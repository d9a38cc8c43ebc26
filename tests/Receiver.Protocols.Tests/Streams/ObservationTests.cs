using CsCheck;
using Receiver.Gnss;
using Receiver.Protocols.Rtcm;
using Receiver.Protocols.Ubx;
using Receiver.Simulation;
using static Receiver.Protocols.Tests.Frames;

namespace Receiver.Protocols.Tests;

public class ObservationTests
{
    private static readonly SimulationSettings Msm4 = new() { Format = StreamFormat.Msm4 };

    [Fact]
    public void Any_pattern_of_satellites_and_signals_survives_every_MSM_level()
    {
        Signal[] signals = [.. Enum.GetValues<Signal>()
            .Where(signal => MsmSignals.IdOf(signal) is not null && signal.Constellation() != Constellation.Glonass)];
        Gen<Observation> cell =
            Gen.Select(Gen.Int[0, signals.Length - 1], Gen.Int[1, 32], Gen.Double[-80, 80], Gen.Double[-300, 300], Gen.Bool)
            .Select((signal, number, code, phase, halfCycle) => Cell(
                number, signals[signal], code, phase) with
            { HalfCycleUnresolved = halfCycle });
        Gen.Select(Gen.Int[4, 7], cell.Array[0, 90]).Check(100, sample =>
        {
            var (level, cells) = sample;
            ObservationEpoch sent = EpochOf(0, cells);
            EpochCopy received = DecodedLog.Of(Written(output => new MsmWriter(level).Write(output, sent))).Epochs.Single();

            Assert.Equal(sent.Observations.Length, received.Observations.Length);
            Assert.All(received.Observations, observation =>
            {
                Observation expected = sent[observation.Satellite, observation.Signal];
                Assert.Equal(expected.PseudorangeMeters, observation.PseudorangeMeters, level < 6 ? 0.009 : 0.0003);
                Assert.Equal(expected.CarrierCycles, observation.CarrierCycles, 0.002);
                Assert.Equal(expected.HalfCycleUnresolved, observation.HalfCycleUnresolved);
                Assert.Equal(level % 2 == 1 ? expected.DopplerHz : 0, observation.DopplerHz, 0.001);
            });
        });
    }

    [Fact]
    public void An_empty_MSM_is_an_empty_epoch()
    {
        var log = DecodedLog.Of(Msm(0, Cell(5, Signal.Gps1C)), Msm(1));

        Assert.Equal([1, 0], log.Epochs.Select(epoch => epoch.Observations.Length));
    }

    [Fact]
    public void An_epoch_closes_on_its_last_message_or_the_next_tag_or_a_flush()
    {
        static byte[] Unfinished(int second) => SetField(Msm(second, Cell(5, Signal.Gps1C)), 54, 1, 1);
        var log = new DecodedLog();

        Assert.Single(log.Write(Msm(0, Cell(5, Signal.Gps1C))).Epochs);
        Assert.Single(log.Write(Unfinished(1)).Epochs);
        Assert.Equal(2, log.Write(Unfinished(2)).Epochs.Count);
        log.Decoder.Flush();
        Assert.Equal(3, log.Epochs.Count);
    }

    [Fact]
    public void A_stream_that_flags_every_message_as_the_last_gives_whole_epochs_from_the_second_on()
    {
        DecodedLog log = new DecodedLog()
            .Write(Simulate(Msm4, 4).Select(frame => TypeOf(frame) > 1070 ? SetField(frame, 54, 1, 0) : frame));

        Assert.Equal(["G", "CEGR", "CEGR", "CEGR"], log.Epochs.Select(epoch => epoch.Letters));
    }

    [Fact]
    public void A_frozen_time_tag_gives_no_new_epoch()
    {
        var log = DecodedLog.Of(Enumerable.Repeat(Msm(0, Cell(5, Signal.Gps1C)), 4));

        Assert.Equal((1, 3), (log.Epochs.Count, log.ErrorsOf(StreamError.LateMessage)));
    }

    [Fact]
    public void A_second_station_is_kept_out_of_the_epoch()
    {
        var log = DecodedLog.Of(SetField(Msm(0, Cell(5, Signal.Gps1C)), 54, 1, 1), SetField(Msm(0, Cell(7, Signal.Galileo1C)), 12, 12, 9));

        Assert.Equal(("G", 1), (log.Epochs.Single().Letters, log.ErrorsOf(StreamError.OtherStation)));
    }

    [Fact]
    public void Invalid_markers_lower_flags_and_never_become_ranges()
    {
        var log = DecodedLog.Of(
            Msm(0, Cell(5, Signal.Gps1C) with { HasCarrier = false, HasDoppler = false },
                Cell(5, Signal.Gps2W) with { HasPseudorange = false }),
            SetField(Msm(1, Cell(5, Signal.Gps1C)), 170, 8, 255));

        Assert.Equal([(true, false, false), (false, true, true)],
            log.Epochs[0].Observations.Select(cell => (cell.HasPseudorange, cell.HasCarrier, cell.HasDoppler)));
        Assert.Empty(log.Epochs[1].Observations);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(1e300)]
    [InlineData(0)]
    public void RAWX_values_that_cannot_be_measurements_are_not_passed_on(double value)
    {
        var log = DecodedLog.Of(
            Raw(0, Cell(5, Signal.Gps1C) with { PseudorangeMeters = value }, Cell(6, Signal.Gps1C) with { CarrierCycles = value }));

        Assert.Equal([(false, true), (true, false)], log.Epochs[0].Observations.Select(cell => (cell.HasPseudorange, cell.HasCarrier)));
    }

    [Theory]
    [InlineData(1, 21, false, false, false)]
    [InlineData(1, 21, true, false, false)]
    [InlineData(1, 21, false, true, true)]
    [InlineData(1, 19, false, false, true)]
    [InlineData(30, 50, false, false, false)]
    [InlineData(30, 25, false, false, true)]
    [InlineData(100, 64.5, false, false, true)]
    public void A_slip_is_judged_by_lock_time_against_the_gap_and_not_by_the_half_cycle_flag(
        int gap, float lockSeconds, bool unresolved, bool subtracted, bool slipped)
    {
        Observation first = Cell(5, Signal.Gps1C) with { LockSeconds = 20 };
        var log = DecodedLog.Of(Raw(0, first),
            Raw(gap, first with { LockSeconds = lockSeconds, HalfCycleUnresolved = unresolved, HalfCycleSubtracted = subtracted }));

        Assert.Equal((slipped, unresolved), (log.Epochs[1].Observations[0].Slipped, log.Epochs[1].Observations[0].HalfCycleUnresolved));
    }

    [Fact]
    public void GLONASS_MSM4_has_code_at_once_and_carrier_when_an_ephemeris_names_the_channel()
    {
        List<byte[]> frames = Simulate(Msm4 with { Constellations = "R" }, 1);
        Observation[] without = DecodedLog.Of(frames[^1]).Epochs[0].Observations;
        Observation[] with = DecodedLog.Of(frames).Epochs[0].Observations;

        Assert.All(without, cell => Assert.True(cell is { HasPseudorange: true, HasCarrier: false }));
        Assert.All(with, cell => Assert.Equal(cell.PseudorangeMeters, cell.CarrierCycles * cell.WavelengthMeters, 100.0));
        Assert.Contains(with, cell => cell.GlonassChannel != 0);
    }

    [Fact]
    public void An_unknown_signal_is_stepped_over_and_counted()
    {
        byte[] frame = Msm(0, Cell(30, Signal.BeiDou2I, 1), Cell(30, Signal.BeiDou5P, 2), Cell(30, Signal.BeiDou7D, 3));
        var log = DecodedLog.Of(SetField(frame, 137, 2, 0b10));

        Assert.Equal([(Signal.BeiDou5P, 2.0), (Signal.BeiDou7D, 3.0)],
            log.Epochs[0].Observations.Select(cell => (cell.Signal, Math.Round(cell.PseudorangeMeters % 100))));
        Assert.Equal(1, log.ErrorsOf(StreamError.UnknownSignal));
    }

    [Fact]
    public void The_station_position_is_kept()
    {
        var position = new Vector3D(-4467075.278, 2683011.852, -3667007.01);
        var decoder = StreamDecoder.OfBase(_ => { });
        decoder.Write(Written(output => MsmWriter.WriteStationPosition(output, new(7, position, IsVirtual: true))));

        Assert.True(decoder.Statistics.Statement is { Station: 7, IsVirtual: true });
        Assert.InRange((decoder.Statistics.Statement!.Value.Position - position).Length, 0, 1e-4);
    }

    private static Observation Cell(int number, Signal signal, double codeMeters = 0, double phaseMeters = 0) => new()
    {
        Satellite = new SatelliteId(signal.Constellation(), number),
        Signal = signal,
        PseudorangeMeters = 2e7 + (number * 1e5) + codeMeters,
        CarrierCycles = (2e7 + (number * 1e5) + phaseMeters) / signal.WavelengthMeters(),
        DopplerHz = (number * 20) / signal.WavelengthMeters(),
        HasPseudorange = true,
        HasCarrier = true,
        HasDoppler = true,
    };

    private static ObservationEpoch EpochOf(int second, Observation[] cells)
    {
        var epoch = new ObservationEpoch { Time = new GpsTime(2300, 1000 + second), TimeKnown = true, LeapSeconds = 18 };
        Array.ForEach(cells, cell => epoch.Add(cell));
        return epoch;
    }

    private static byte[] Msm(int second, params Observation[] cells) =>
        Written(output => new MsmWriter(7).Write(output, EpochOf(second, cells)));

    private static byte[] Raw(int second, params Observation[] cells) =>
        Written(output => RawxWriter.Write(output, EpochOf(second, cells)));
}
