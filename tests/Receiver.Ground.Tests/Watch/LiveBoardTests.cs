using System.Reflection;
using System.Text;
using System.Text.Json.Nodes;
using CsCheck;
using Receiver.Ground.Pages;
using Receiver.Ground.Report;
using Receiver.Ground.Watch;
using Receiver.Monitor;

namespace Receiver.Ground.Tests;

public sealed class LiveBoardTests
{
    private readonly SetClock _clock = new();
    private readonly List<string> _told = [];
    private readonly LiveBoard _board;
    private readonly RecordFeed _feed;

    public LiveBoardTests() => _feed = new RecordFeed(_board = new LiveBoard(_clock), _told.Add);

    private JsonObject News => _board.Since(-1);

    private string Status => (string)News["view"]!["status"]!;

    [Fact]
    public void A_record_lives_two_and_a_half_seconds_and_the_silence_is_told_once()
    {
        Send(Record(0));
        _clock.Seconds = 2.4;
        Assert.Equal("ok", Status);
        Assert.InRange((double)News["life_ms"]!, 99, 100);

        _clock.Seconds = 2.6;
        Assert.Equal("stale", Status);
        _feed.NoteSilence();
        Assert.Empty(_told);

        _clock.Seconds = 3;
        _feed.NoteSilence();
        _feed.NoteSilence();
        Assert.StartsWith("The records have stopped.", Assert.Single(_told));
    }

    [Fact]
    public void A_backlog_is_stale_until_it_has_caught_up()
    {
        Send(Record(0));
        _clock.Seconds = 10;
        Assert.Equal([.. Enumerable.Repeat("stale", 7), "ok", "ok", "ok"], Enumerable.Range(1, 10).Select(tow => Send(Record(tow))));
    }

    [Theory]
    [InlineData(1.005, "ok")]
    [InlineData(1.1, "stale")]
    public void Records_that_fall_ever_further_behind_are_stale_but_a_clock_may_drift(double stepSeconds, string status)
    {
        for (int tow = 0; tow < 1000; tow++, _clock.Seconds += stepSeconds)
        {
            Send(Record(tow));
        }

        Assert.Equal(status, Send(Record(1000)));
    }

    [Fact]
    public void A_source_that_paused_is_current_once_it_keeps_its_pace()
    {
        Send(Record(0));
        _clock.Seconds = 60;
        Assert.Equal(["stale", "stale", "ok"], Enumerable.Range(1, 3).Select(tow => (_clock.Seconds++, Send(Record(tow))).Item2));
    }

    [Theory]
    [InlineData("\"hpl_m\":10", "\"hpl_m\":41", "over limit")]
    [InlineData("\"hpl_m\":10", "\"hpl_m\":null", "unmonitored")]
    [InlineData("\"ok\"", "\"alert\"", "alert")]
    public void A_record_that_contradicts_itself_is_not_available(string sound, string damaged, string word)
    {
        Send(Record(0).Replace(sound, damaged, StringComparison.Ordinal));
        Assert.Equal((word, false), ((string)News["view"]!["word"]!, (bool)News["view"]!["available"]!));
    }

    [Fact]
    public void The_history_keeps_the_worst_of_each_second_for_ten_minutes_and_a_page_gets_only_news()
    {
        for (int tenth = 0; tenth < 7000; tenth++)
        {
            Take(Record(tenth / 10.0, hplMeters: tenth == 5005 ? 99 : 10));
        }

        JsonArray seconds = News["seconds"]!.AsArray();
        Assert.Equal(600, seconds.Count);
        Assert.Equal(99, (double)Assert.Single(seconds, second => !(bool)second!["available"]!)!["hpl"]!);

        long seen = (long)News["change"]!;
        Task changed = _board.ChangeAfter(seen);
        Assert.False(changed.IsCompleted);
        Take(Record(700));
        Assert.True(changed.IsCompleted);
        Assert.Single(_board.Since(seen)["seconds"]!.AsArray());
        Take(Record(0));
        Assert.Equal((true, 1), ((bool)_board.Since(seen)["whole"]!, News["seconds"]!.AsArray().Count));
    }

    [Fact]
    public void Bad_lines_are_counted_and_named_however_the_bytes_are_cut()
    {
        byte[] bytes = Encoding.UTF8.GetBytes(
            $"{Record(0)[..40]}\n{new string('x', 3 * RecordFeed.MaxLineBytes)}\n$GNGGA,1\r\n{{\"version\":2}}\n{Record(1)}");
        Gen.Int[1, 100_000].Check(
            20,
            size =>
            {
                List<string> told = [];
                var board = new LiveBoard(_clock);
                var feed = new RecordFeed(board, told.Add);
                Array.ForEach([.. bytes.Chunk(size)], piece => feed.Take(piece, isLive: true));
                Assert.Equal((4, "ok"), ((long)board.Since(-1)["bad_lines"]!, (string)board.Since(-1)["view"]!["status"]!));
                Assert.Matches("cut short.*longer than the limit.*it is NMEA.*has version 2", string.Concat(told));
            });
    }

    [Fact]
    public void A_source_of_something_else_is_told_from_silence()
    {
        Take("$GNGGA,1\n$GNRMC,1\n");
        _clock.Seconds = 3;
        _feed.NoteSilence();
        Assert.Equal(Trouble.Foreign.Meaning, (string)News["view"]!["meaning"]!);
    }

    [Theory]
    [InlineData("0.1.0", "unknown")]
    [InlineData("0.2.0", "none seen")]
    public void The_records_of_each_release_are_shown(string version, string interference)
    {
        string[] lines = File.ReadAllLines(Needs.Released(version, "results.jsonl"));
        Assert.All(lines, line => Assert.Equal((string)JsonNode.Parse(line)!["status"]!, Send($"{line}\n")));
        Assert.Equal(interference, (string)News["view"]!["facts"]!["interference"]![0]!);
    }

    [Fact]
    public void A_password_in_a_record_is_hidden()
    {
        Take("""{"status":"no_fix","reason":"ntrip://me:secret@host/A","warnings":["ntrip://me:secret@host/A"]}""" + "\n");
        Assert.DoesNotContain("secret", News.ToJsonString());
        Assert.Contains("me:***@host", News.ToJsonString());
    }

    [Fact]
    public void Every_reason_has_plain_words() => Assert.All(
        new[] { typeof(Unavailable), typeof(Running.Live.Watchdog) }.SelectMany(type =>
            type.GetFields(BindingFlags.Public | BindingFlags.Static))
            .Select(field => field.GetValue(null)).OfType<string>(),
        reason => Assert.NotNull(Advice.For(reason)));

    [Theory]
    [InlineData(0.0811, "0.082 m")]
    [InlineData(0.4, "0.40 m")]
    [InlineData(0.401, "0.41 m")]
    [InlineData(18.01, "18.1 m")]
    public void A_level_is_rounded_up_to_digits_that_suit_it(double meters, string text) => Assert.Equal(text, Lengths.Level(meters));

    private static string Record(double towSeconds, double hplMeters = 10) =>
        $$"""{"version":1,"week":2300,"tow_s":{{towSeconds}},"status":"ok","available":true,"hpl_m":{{hplMeters}},"hal_m":40}""" + "\n";

    private void Take(string text) => _feed.Take(Encoding.UTF8.GetBytes(text), isLive: true);

    private string Send(string text)
    {
        Take(text);
        return Status;
    }

    private sealed class SetClock : TimeProvider
    {
        public double Seconds { get; set; }

        public override long TimestampFrequency => 1_000_000;

        public override long GetTimestamp() => (long)(Seconds * TimestampFrequency);
    }
}
