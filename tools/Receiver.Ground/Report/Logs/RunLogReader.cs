using System.Text.RegularExpressions;
using Receiver.Files;
using Receiver.Reporting.Tables;

namespace Receiver.Ground.Report;

internal enum LogFormat
{
    /// <summary>Not records at all: a receiver's log, or RINEX.</summary>
    Raw,
    JsonLines,
    Csv,
}

/// <summary>Reads the records of "araim run". A line that is none is reported to the file and counted.</summary>
internal sealed partial class RunLogReader(TextFile file, RunSeries runs)
{
    public const string RecordStart = "{\"version\":";

    /// <summary>A file with so many bad lines in a row is no log.</summary>
    private const int MaxBadLines = 10_000;

    private int _badInARow;

    /// <summary>
    /// Release 0.1.0 glued its first record to a line that had been cut. What the journal puts before a line is no such loss.
    /// </summary>
    public static string[] RecordsIn(string line)
    {
        int start = Math.Max(0, line.LastIndexOf(RecordStart, StringComparison.Ordinal));
        return line.AsSpan(0, start).ContainsAny('{', '"') ? [line[..start], line[start..]] : [line[start..]];
    }

    /// <summary>Only our own fields make it records: a receiver's log may begin with other JSON, as one saved from gpsd does.</summary>
    public static LogFormat Detect(ReadOnlySpan<byte> head)
    {
        string text = TextFile.GuessEncoding(head).GetString(head);
        return RecordField().IsMatch(text) ? LogFormat.JsonLines
            : text.Replace(' ', '_').Contains("tow_s", StringComparison.OrdinalIgnoreCase) ? LogFormat.Csv
            : LogFormat.Raw;
    }

    /// <exception cref="InputException">A limit is passed, or there is damage and the file has nobody to warn.</exception>
    public void ReadJsonLines()
    {
        while (file.ReadLine()?.Trim('\0', ' ', '\t') is { } line)
        {
            if (line.Length == 0)
            {
                continue;
            }

            Array.ForEach(RecordsIn(line), text => TryAdd(() => JsonRecord.Parse(file.Error, text)));
        }
    }

    /// <inheritdoc cref="ReadJsonLines"/>
    public void ReadCsv()
    {
        var table = CsvTable.Open(file, name => name.Replace(' ', '_'), "week", "tow_s", "status", "available");
        for (bool hasRow = true; hasRow;)
        {
            DamageException? damage = null;
            try
            {
                hasRow = table.NextRow();
            }
            catch (DamageException misfit)
            {
                damage = misfit;
            }

            if (table["tow_s"].Equals("tow_s", StringComparison.OrdinalIgnoreCase))
            {
                // Each run that the shell appends brings its own header, which may be another release's.
                table = table.WithRowAsHeader();
                runs.BeginRun();
            }
            else if (hasRow)
            {
                TryAdd(() => damage is null ? new CsvRecord(file, table) : throw damage);
            }
        }
    }

    [GeneratedRegex("\"(tow_s|available)\"\\s*:")]
    private static partial Regex RecordField();

    private void TryAdd(Func<LoggedRecord> read)
    {
        try
        {
            runs.Add(read());
            _badInARow = 0;
        }
        catch (DamageException damage)
        {
            file.Report(damage, "the line is left out");
            runs.SkippedLines++;
            if (++_badInARow > MaxBadLines)
            {
                throw file.Error($"more than {MaxBadLines} lines in a row are no records of 'araim run'");
            }
        }
    }
}
