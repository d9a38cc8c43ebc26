using System.Collections.Concurrent;
using Receiver.Devices.Outputs;
using Receiver.Devices.Sources;
using static Receiver.Cli.Tests.RunningProgram;

namespace Receiver.Cli.Tests;

/// <summary>What happens to a box that nobody watches: disks fill, folders are cleared, logs are rotated and readers hang.</summary>
public sealed class UnattendedTests : IDisposable
{
    private static readonly string[] Live = ["run", "-", "--live", "--stale-after", "120", .. Recordings.Arguments];
    private static readonly byte[] Bytes = [.. Enumerable.Range(0, 1000).Select(index => (byte)(index % 251))];

    private readonly ScratchFolder _folder = new();
    private readonly ManualClock _clock = new();
    private readonly ConcurrentQueue<string> _warnings = [];

    public UnattendedTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "needs Linux");

    [Fact]
    public void A_file_output_that_cannot_be_opened_ends_a_replay_but_not_a_live_run_which_writes_it_once_it_can()
    {
        string output = _folder.PathOf("later/out.csv"), log = _folder.Write("log.ubx", Recordings.Eventful.Joined());
        ChildProcess replay = ChildProcess.Run(Araim, "run", log, "--output", $"csv:{output}");
        Assert.Equal((1, true), (replay.ExitCode, replay.Error.Contains("cannot open the output")));

        using var program = new RunningProgram(Araim, [.. Live, "--output", $"csv:{output}"]);
        Feed(program, Recordings.Eventful[..5]);
        Await(() => program.Lines.Length == 5 && program.Error.Contains($"cannot write {output}"));
        Directory.CreateDirectory(_folder.PathOf("later"));
        Feed(program, Recordings.Eventful[5..10]);
        Await(() => program.Lines.Length == 10 && program.Error.Contains("works again"));
        Assert.Equal(0, program.Stop());
        Assert.InRange(File.ReadAllLines(output).Length, 1 + 5, 1 + 10);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_output_that_is_rotated_is_opened_again_and_gets_its_header(bool isCreatedAnew)
    {
        using var sink = new FileSink(_folder.PathOf("out"), "h"u8.ToArray());
        sink.Write("1"u8);
        File.Move(_folder.PathOf("out"), _folder.PathOf("out.1"));
        _ = isCreatedAnew ? _folder.Write("out", "") : null;
        sink.Write("2"u8);
        sink.Write("3"u8);
        Assert.Equal(("h1", "h23"), (File.ReadAllText(_folder.PathOf("out.1")), File.ReadAllText(_folder.PathOf("out"))));
    }

    [Fact]
    public void A_recording_whose_folder_is_deleted_goes_on_in_a_new_part()
    {
        using RecordingSink sink = Sink(new RecordingFolder(_folder.PathOf("raw"), maxFiles: null), maxFileBytes: 5000);
        sink.Write(Bytes.AsSpan(..100));
        Directory.Delete(_folder.PathOf("raw"), recursive: true);
        sink.Write(Bytes.AsSpan(100..));
        Assert.Equal(Bytes[100..], File.ReadAllBytes(_folder.PathOf("raw/run0001-00002.raw")));
        Assert.Contains("run0001-00001.raw was deleted or moved", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(5000)]
    public void On_a_full_disk_the_oldest_recordings_make_room_for_the_newest_bytes(int maxFileBytes)
    {
        _folder.Write("run0001-00001.base", new byte[200]);
        _folder.Write("notes.txt", new byte[50]);
        using (RecordingSink sink = Sink(new RecordingFolder(_folder.Root, maxFiles: 50) { Create = SmallDisk }, maxFileBytes))
        {
            Array.ForEach([.. Bytes[..780].Chunk(70)], piece => sink.Write(piece));
        }

        byte[] kept = Recorded();
        Assert.InRange(kept.Length, 300, 400);
        Assert.Equal(Bytes[(780 - kept.Length)..780], kept);
        Assert.Equal(["notes.txt"], Directory.GetFiles(_folder.Root).Where(file => !file.EndsWith(".raw", StringComparison.Ordinal))
            .Select(Path.GetFileName));
        Assert.Contains("is full", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData(null, "run0001-00001.raw")]
    [InlineData(5, "notes.txt")]
    public void A_full_disk_fails_the_write_where_nothing_may_be_deleted(int? maxFiles, string other)
    {
        _folder.Write(other, new byte[450]);
        using RecordingSink sink = Sink(new RecordingFolder(_folder.Root, maxFiles) { Create = SmallDisk }, 100);
        Assert.Throws<IOException>(() => sink.Write(Bytes));
        Assert.Equal(450, new FileInfo(_folder.PathOf(other)).Length);
        File.Delete(_folder.PathOf(other));
        sink.Write(Bytes.AsSpan(..50));
        Assert.Equal(Bytes[..50], Recorded());
    }

    /// <summary>The shell holds the pipe open and never reads it, and dd has filled it.</summary>
    [Theory]
    [InlineData("2>&3", "--live")]
    [InlineData("2>&3", "")]
    [InlineData(">&3", "--live")]
    [InlineData(">&3", "")]
    public void The_first_SIGTERM_ends_a_run_that_is_blocked_on_a_write(string redirection, string mode)
    {
        string script = "mkfifo \"$1/pipe\"; exec 3<>\"$1/pipe\"; dd if=/dev/zero of=\"$1/pipe\" oflag=nonblock 2>/dev/null; "
            + $"exec \"$0\" run - {mode} --record \"$1\" {redirection}";
        using var program = new RunningProgram("sh", "-c", script, Araim, _folder.Root);
        Feed(program, Recordings.Eventful[..5]);
        Await(() => Recorded().Length == Recordings.Eventful[..5].Joined().Length);
        bool canEndCleanly = (redirection, mode) == (">&3", "--live");
        Assert.Equal(canEndCleanly ? 0 : 128 + 15, program.Stop());
    }

    [Fact]
    public void What_waited_in_a_port_before_it_was_opened_is_not_read()
    {
        using var port = new PseudoTerminal();
        Devices.Serial.SerialLine.SetUp(port.FarEnd.Number, 115200);
        port.FarEnd.Write(new byte[3000]);
        using var source = new SerialSource(port.Path, 115200, () => 0, _clock, _warnings.Enqueue);
        source.Port.Require();
        port.FarEnd.Write("new"u8);
        byte[] buffer = new byte[4096];
        Assert.Equal("new"u8, buffer.AsSpan(0, source.Read(buffer, 60_000)));
    }

    public void Dispose() => _folder.Dispose();

    private static void Feed(RunningProgram program, byte[][] epochs)
    {
        program.Input.Write(epochs.Joined());
        program.Input.Flush();
    }

    private static SmallDiskFile SmallDisk(string path) => new SmallDiskFile(path);

    private RecordingSink Sink(RecordingFolder folder, int maxFileBytes) =>
        new(folder, RecordingSink.Rover, maxFileBytes, _clock, _warnings.Enqueue);

    private byte[] Recorded() => Directory.GetFiles(_folder.Root, "*.raw").Order(StringComparer.Ordinal).Select(File.ReadAllBytes).Joined();

    /// <summary>A file in a folder that holds 450 bytes. Like a real disk, it takes what fits and then fails with ENOSPC.</summary>
    private sealed class SmallDiskFile(string path) : FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0)
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            long free = 450 - new FileInfo(Name).Directory!.GetFiles().Sum(file => file.Length);
            Write(buffer.ToArray(), 0, (int)Math.Min(free, buffer.Length));
            if (free < buffer.Length)
            {
                throw new IOException("No space left on device", 28);
            }
        }
    }
}
