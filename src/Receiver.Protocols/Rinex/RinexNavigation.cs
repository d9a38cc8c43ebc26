using Receiver.Files;
using Receiver.Gnss;

namespace Receiver.Protocols.Rinex;

/// <summary>
/// Navigation files, played into an <see cref="EphemerisStore"/> in the order in which the satellites sent their records.
/// </summary>
internal sealed class RinexNavigation
{
    /// <summary>About a month of a merged file of all constellations, in 120 MB of memory.</summary>
    public const int MaxRecords = 400_000;

    /// <summary>Those records as text, with the ones that are stepped over.</summary>
    public const long MaxFileBytes = 512L << 20;

    /// <summary>A file dates a record by when one station had all of it. Another receiver has it up to this much sooner.</summary>
    private const double LeadSeconds = 60;

    private readonly NavigationRecord[] _records;
    private int _played;
    private GpsTime _playedUntil;

    public RinexNavigation(IEnumerable<NavigationRecord> records) => _records = [.. records.OrderBy(record => record.Sent)];

    /// <summary>Ordered by the time they were sent.</summary>
    public IReadOnlyList<NavigationRecord> Records => _records;

    /// <summary>The middle of the time that the records span, which dates a stream that has no week of its own; null without records.</summary>
    public GpsTime? Middle => _records.Length > 0 ? _records[_records.Length / 2].Sent : null;

    /// <exception cref="InputException">A file is unusable or damaged, or holds no ephemeris.</exception>
    public static RinexNavigation Load(params IEnumerable<string> paths) => Load(paths, warn: null);

    /// <param name="warn">Told of damaged records and of files with nothing to use, which then refuse nothing.</param>
    public static RinexNavigation Load(IEnumerable<string> paths, Action<string>? warn)
    {
        List<NavigationRecord> records = [];
        foreach (string path in paths)
        {
            using var file = TextFile.Open(path, MaxFileBytes);
            file.Warn = warn;
            ReadInto(records, file);
        }

        return new RinexNavigation(records);
    }

    /// <inheritdoc cref="Load(IEnumerable{string})"/>
    public static RinexNavigation Read(TextFile file)
    {
        List<NavigationRecord> records = [];
        ReadInto(records, file);
        return new RinexNavigation(records);
    }

    /// <summary>Adds what had been sent by that time and was not added yet. It allocates nothing.</summary>
    public void Advance(GpsTime time, EphemerisStore store)
    {
        if (_played > 0 && _playedUntil - time > LeadSeconds)
        {
            // Time went back, as when a stream learns its week.
            _played = 0;
        }

        _playedUntil = time;
        while (_played < _records.Length && _records[_played].Sent - time <= LeadSeconds)
        {
            _records[_played++].AddTo(store);
        }
    }

    private static void ReadInto(List<NavigationRecord> records, TextFile file)
    {
        var reader = new RinexNavigationReader(file);
        int before = records.Count;
        while (reader.Read() is { } record)
        {
            records.Add(record);
            if (records.Count > MaxRecords)
            {
                throw file.Error($"more than {MaxRecords} navigation records; give only the days that the observations cover");
            }
        }

        if (records.Count == before)
        {
            file.Report(new DamageException($"{file.Name} holds no ephemeris of GPS, Galileo, BeiDou or GLONASS"), "it is not used");
        }
    }
}
