using System.Buffers;
using System.Text.Json;
using Receiver.Cli.Run;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Rtcm;
using Receiver.Running;
using Receiver.Running.Live;
using Receiver.Running.Programs;
using Receiver.Running.Settings;
using Receiver.Simulation;

namespace Receiver.Cli.Tests;

/// <summary>Summaries and advice name the real cause, and count what the outputs got.</summary>
public sealed class BlameTests
{
    [Fact]
    public void An_overrun_line_is_blamed_first_and_alone_and_its_load_is_the_true_one()
    {
        string log = Needs.Shared("data/faults/overrun.ubx");
        JsonElement found = JsonElement.Parse(ChildProcess.Run(RunningProgram.Araim, "inspect", log, "--format", "json").Output);

        // The log lasts 150 s.
        Assert.Equal(new FileInfo(log).Length / 150.0, found.Number("bytes_per_s"), tolerance: 50);
        Assert.Matches(
            "^the line is too slow.*147 messages had a bad checksum.*txbuf alloc.*faster line",
            Assert.Single(found.GetProperty("missing").EnumerateArray()).GetString());
        Assert.Contains("araim: the line is too slow", ChildProcess.Run(RunningProgram.Araim, "run", log).Error);
    }

    [Fact]
    public void A_line_that_loses_bytes_without_a_word_from_the_receiver_is_blamed_too()
    {
        byte[][] epochs = Recordings.Healthy(60);
        byte[] log = epochs
            .Select((bytes, second) => second == 0 ? [] : second == 59 ? bytes : (byte[])[.. bytes[..^9], .. new byte[9]]).Joined();
        string error = ChildProcess.Run(log, RunningProgram.Araim, "run", "-", "--mask", "89").Error;
        Assert.Matches(@"araim: the line loses bytes: \d\d messages had a bad checksum", error);
    }

    [Theory]
    [InlineData("run", "E")]
    [InlineData("run", "GE")]
    [InlineData("inspect", "GE")]
    public void Ephemerides_that_arrive_and_are_refused_are_not_asked_for(string command, string constellations)
    {
        byte[] log = WithImplausibleGalileo(new SimulationSettings { Constellations = constellations, Format = StreamFormat.Msm7 });
        ChildProcess run = ChildProcess.Run(log, RunningProgram.Araim, command, "-");
        Assert.Matches(@"arrive, and are refused as implausible: \d+ of Galileo F/NAV \(1045", run.Output + run.Error);
        Assert.DoesNotMatch("enable them|Record a minute", run.Output + run.Error);
    }

    [Fact]
    public void The_summary_counts_late_epochs_as_the_stale_records_that_they_became()
    {
        using var folder = new ScratchFolder();
        var clock = new ManualClock();
        var settings = new RunSettings
        {
            Monitor = Recordings.Options,
            Format = OutputFormat.None,
            Outputs = [new(OutputFormat.Jsonl, folder.PathOf("out.jsonl"))],
        };
        var around = new Surroundings(TextWriter.Null, CancellationToken.None);
        RunOutcome outcome = RunCommand.WithOutputs(settings, live: true, around, outlets =>
        {
            LiveLoop loop = RunCommand.CreateLoop(settings, outlets, clock);
            foreach ((int second, byte[] epoch) in Recordings.Healthy(20).Index())
            {
                loop.Monitor.Feed(epoch);
                clock.Advance(second == 7 ? 9 : 1);
            }

            return new RunOutcome(loop.Core, loop.Work, loop.Watchdog.StaleRecords, false);
        });

        Assert.Equal(
            8, File.ReadLines(folder.PathOf("out.jsonl")).Count(line => JsonElement.Parse(line).GetProperty("available").GetBoolean()));
        Assert.Equal("20 epochs: 8 ok, 12 stale; 8 available", RunOutcome.Describe(outcome.Run.Summary).First());
    }

    /// <summary>Galileo's sets come only as 1045, with orbits that lie inside the Earth.</summary>
    private static byte[] WithImplausibleGalileo(SimulationSettings settings)
    {
        var framer = new Framer(new Protocols.StreamStatistics());
        var log = new ArrayBufferWriter<byte>();
        foreach (byte[] piece in SimulatedReceiver.Record(settings, 5).Chunk(1000))
        {
            framer.Append(piece);
            while (framer.TryRead(out Frame frame))
            {
                if (RtcmEphemerides.MessageOf(frame.Type) is { } kind && kind.Sender() == Constellation.Galileo)
                {
                    Protocols.Navigation.KeplerMessage read = RtcmEphemerides.ReadKepler(kind, frame.Payload);
                    RtcmEphemerides.Write(log, read.Set with
                    {
                        Satellite = new SatelliteId(Constellation.Galileo, read.Number),
                        Message = NavigationMessage.GalileoFnav,
                        Toe = settings.Start,
                        Toc = settings.Start,
                        RootSemiMajorAxis = 1000,
                    });
                }
                else
                {
                    log.Write(frame.Bytes);
                }
            }
        }

        return log.WrittenSpan.ToArray();
    }
}
