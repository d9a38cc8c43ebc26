using System.Text.Json;
using Receiver.Gnss;
using Receiver.Monitor.Caching;
using Receiver.Running.Caching;
using Receiver.Simulation;

namespace Receiver.Cli.Tests;

/// <summary>"--cache", from the command line and on disk.</summary>
public sealed class CacheTests : IDisposable
{
    private static readonly byte[] Log = Recordings.Epochs(5, new SimulationSettings()).Joined();

    private readonly ScratchFolder _folder = new();

    private string Cache => _folder.PathOf("cache");

    private string CacheFile => Path.Combine(Cache, CacheFolder.FileName);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_real_log_that_follows_another_has_levels_from_its_first_epoch()
    {
        Run(Needs.Shared("data/rough/domingo_first.ubx"));
        ChildProcess second = Run(Needs.Shared("data/rough/domingo_second.ubx"));
        Assert.Equal(84, second.Lines.Count(line => JsonElement.Parse(line).GetProperty("hpl_m").ValueKind == JsonValueKind.Number));
        Assert.DoesNotContain("cache", second.Error);
    }

    [Fact]
    public void A_walk_with_a_warm_cache_has_levels_throughout_and_mostly_under_48_m()
    {
        string[] arguments = ["run", Needs.Shared("data/ubx/x20p_walk.ubx"), "--operation", "rnp0.1", "--no-forecast", "--cache", Cache];
        ChildProcess.Run(RunningProgram.Araim, arguments);
        string[] records = ChildProcess.Run(RunningProgram.Araim, arguments).Lines;
        double[] levels = [.. records.Select(line => JsonElement.Parse(line).Number("hpl_m")).Order()];
        Assert.Equal(536, levels.Length);
        Assert.InRange(levels[levels.Length / 2], 20, 48);
    }

    [Theory]
    [InlineData("flipped", "is corrupt or cut short")]
    [InlineData("cut", "is corrupt or cut short")]
    [InlineData("empty", "is corrupt or cut short")]
    [InlineData("later", "is of a later version")]
    [InlineData("yesterday", "is of another day")]
    [InlineData("next week", "is of another day")]
    [InlineData("no folder", "cannot be written (that is a file, not a folder)")]
    [InlineData("blocked", "cannot be written")]
    public void A_bad_cache_gets_one_warning_and_changes_no_record(string trouble, string warning)
    {
        string log = _folder.Write("log.ubx", Log);
        double seconds = trouble switch { "yesterday" => -GpsTime.SecondsPerDay, "next week" => GpsTime.SecondsPerWeek, _ => 0 };
        SimulationSettings other = Recordings.EventfulSettings with { Start = new SimulationSettings().Start + seconds };
        Run(_folder.Write("other.ubx", Recordings.Epochs(25, other).Joined()));
        Spoil(trouble, File.ReadAllBytes(CacheFile));

        ChildProcess run = Run(log), cold = ChildProcess.Run(RunningProgram.Araim, ["run", log, .. Recordings.Arguments]);
        Assert.Equal((0, cold.Output), (run.ExitCode, run.Output));
        Assert.Contains(warning, Assert.Single(run.Error.Split('\n').Except(cold.Error.Split('\n'))));
        Assert.Equal(warning.StartsWith("cannot", StringComparison.Ordinal), Run(log).Error.Contains("cache", StringComparison.Ordinal));
    }

    [Fact]
    public void A_write_that_fails_half_way_keeps_the_old_cache_and_leaves_no_other_file()
    {
        string log = _folder.Write("log.ubx", Log);
        Run(log);
        byte[] before = File.ReadAllBytes(CacheFile);
        ChildProcess run = ChildProcess.RunWithFileLimit(2048, [], RunningProgram.Araim, "run", log, "--format", "none", "--cache", Cache);
        Assert.Equal(0, run.ExitCode);
        Assert.Single(run.Error.Split('\n'), line => line.Contains("cannot be written", StringComparison.Ordinal));
        Assert.Equal(before, File.ReadAllBytes(Assert.Single(Directory.GetFiles(Cache))));
    }

    [Fact]
    public void A_power_cut_at_any_byte_of_a_write_leaves_the_old_cache_and_after_the_next_start_nothing_else()
    {
        Run(_folder.Write("log.ubx", Log));
        byte[] whole = File.ReadAllBytes(CacheFile);
        foreach (int length in (int[])[0, 1, 14, whole.Length / 2, whole.Length - 1, whole.Length])
        {
            File.WriteAllBytes(Path.Combine(Cache, CacheFolder.UnfinishedName), whole[..length]);
            using var folder = new CacheFolder(Cache, Assert.Fail);
            Assert.Equal(whole, CacheFormat.Write(folder.Found!));
            Assert.Equal([CacheFile], Directory.GetFiles(Cache));
        }
    }

    [Fact]
    public void No_part_of_a_file_and_no_file_with_a_changed_byte_is_taken()
    {
        byte[] whole = Small();
        Assert.Equal(CacheFault.None, CacheFormat.Read(whole, out _));
        for (int index = 0; index < whole.Length; index++)
        {
            byte[] changed = [.. whole];
            changed[index] ^= (byte)(1 << (index % 8));
            Assert.NotEqual(CacheFault.None, CacheFormat.Read(changed, out _));
            Assert.Equal(CacheFault.Damaged, CacheFormat.Read(whole[..index], out _));
        }
    }

    [Fact]
    public void Impossible_values_under_a_good_checksum_are_refused_or_harmless()
    {
        byte[] whole = Small();
        int refused = 0;
        for (int offset = Array.IndexOf(whole, (byte)'\n') + 1; offset + sizeof(double) < whole.Length; offset += sizeof(double))
        {
            foreach (double value in (double[])[double.NaN, -1, 1e300])
            {
                byte[] changed = [.. whole];
                BitConverter.TryWriteBytes(changed.AsSpan(offset), value);
                BitConverter.TryWriteBytes(changed.AsSpan(^4), CacheFormat.Checksum(changed.AsSpan(..^4)));
                refused += CacheFormat.Read(changed, out Snapshot? read) == CacheFault.None ? 0 : 1;
                var store = new EphemerisStore();
                Array.ForEach(read is null ? [] : read.Sets.ToArray(), set => store.Restore(set, read!.Time));
                Assert.InRange(store.AcceptedCount, 0, 4);
            }
        }

        Assert.InRange(refused, 50, whole.Length);
    }

    [Fact]
    public void Every_field_of_every_message_comes_back()
    {
        var monitor = new Monitor.IntegrityMonitor(Recordings.Options, _ => { });
        foreach (string name in (string[])["x20p_walk", "f9p_hiroshima"])
        {
            monitor.Feed(File.ReadAllBytes(Needs.Shared($"data/ubx/{name}.ubx")));
            var snapshot = new Snapshot { Time = monitor.Epoch!.Time };
            snapshot.SetCount = monitor.Decoder.Ephemerides.Keep(snapshot.Time, snapshot.Room);
            CacheFormat.Read(CacheFormat.Write(snapshot), out Snapshot? read);
            Assert.InRange(snapshot.SetCount, 20, 80);
            Assert.Equal(snapshot.Sets.ToArray(), read!.Sets.ToArray());
        }
    }

    /// <summary>One set of each constellation, and a hold.</summary>
    private static byte[] Small()
    {
        var monitor = new Monitor.IntegrityMonitor(Recordings.Options, _ => { });
        monitor.Feed(Log);
        var snapshot = new Snapshot { Time = monitor.Epoch!.Time, SetCount = 4 };
        int count = monitor.Decoder.Ephemerides.Keep(snapshot.Time, snapshot.Room);
        snapshot.Room[..count].DistinctBy(set => set.Satellite.Constellation).ToArray().CopyTo(snapshot.Room, 0);
        snapshot.Holds.Add(new KeptHold(HoldKind.Satellite, 10, 20, SatelliteId.Parse("E11")));
        return CacheFormat.Write(snapshot);
    }

    private void Spoil(string trouble, byte[] bytes)
    {
        switch (trouble)
        {
            case "flipped": File.WriteAllBytes(CacheFile, [.. bytes[..500], (byte)~bytes[500], .. bytes[501..]]); break;
            case "cut": File.WriteAllBytes(CacheFile, bytes[..^1]); break;
            case "empty": File.WriteAllBytes(CacheFile, []); break;
            case "later": File.WriteAllText(CacheFile, "araim cache 2\nanything"); break;
            case "blocked": Directory.CreateDirectory(Path.Combine(Cache, CacheFolder.UnfinishedName)); break;
            case "no folder":
                Directory.Delete(Cache, recursive: true);
                File.WriteAllText(Cache, "");
                break;
        }
    }

    private ChildProcess Run(string log) => ChildProcess.Run(RunningProgram.Araim, ["run", log, .. Recordings.Arguments, "--cache", Cache]);
}
