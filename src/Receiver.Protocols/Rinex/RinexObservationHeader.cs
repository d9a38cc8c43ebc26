using Receiver.Files;
using Receiver.Gnss;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Protocols.Rinex;

/// <summary>What one column of a satellite's record holds: C, L, D or S of a signal, or null for what is not used.</summary>
internal readonly record struct ObservationColumn(char Kind, Signal? Signal, double Scale);

/// <summary>The header records that change how observations are read. Events in the file may restate them.</summary>
internal sealed class RinexObservationHeader(TextFile file, RinexFormat format)
{
    /// <summary>Receivers of every signal list about 40.</summary>
    public const int MaxColumns = 128;

    private const string TypesLabel = "SYS / # / OBS TYPES", OldTypesLabel = "# / TYPES OF OBSERV", FactorLabel = "SYS / SCALE FACTOR";

    private readonly List<ObservationColumn>[] _columns = [[], [], [], []];
    private readonly int[] _declaredCounts = new int[Constellations.Count];
    private readonly sbyte?[] _channels = new sbyte?[SatelliteId.PerConstellation];
    private readonly Dictionary<(Constellation, char, Signal?), int> _factors = [];
    private readonly bool[] _isDamaged = new bool[Constellations.Count];
    private Constellation? _continued;
    private int _continuedFactor = 1;

    /// <summary>A file of one constellation is on that one's time scale unless it says otherwise.</summary>
    private string _timeSystem = format.System switch { 'R' => "GLO", 'C' => "BDT", _ => "GPS" };
    private int? _leapSeconds;

    private Vector3D _antennaOffset;

    /// <summary>The marker's approximate position; null if the header gives none.</summary>
    public Vector3D? ApproximatePosition { get; private set; }

    /// <summary>That position with the antenna's offset from the marker; null if either is unreadable.</summary>
    public Vector3D? AntennaPosition =>
        ApproximatePosition is { } marker && _antennaOffset.IsFinite ? marker + LocalFrame.At(marker).ToEcef(_antennaOffset) : null;

    public RinexFormat Format => format;

    /// <summary>Version 2 has one list of types for all systems, also those that are not used.</summary>
    public int SharedColumnCount => _declaredCounts[(int)Constellation.Gps];

    /// <summary>Whether the line says what the columns mean, so that none can be read past it without it.</summary>
    public static bool DefinesColumns(ReadOnlySpan<char> line) =>
        HasLabel(line, TypesLabel) || HasLabel(line, OldTypesLabel) || HasLabel(line, FactorLabel);

    /// <summary>False if what the header says of the constellation is damaged.</summary>
    public bool CanRead(Constellation constellation) => !_isDamaged[(int)constellation];

    public List<ObservationColumn> ColumnsOf(Constellation constellation) => _columns[(int)constellation];

    public sbyte? GlonassChannelOf(SatelliteId satellite) => _channels[satellite.Number];

    public int LeapSecondsAt(GpsTime time) =>
        time > LeapSeconds.CertainUntil && _leapSeconds >= LeapSeconds.Latest ? _leapSeconds.Value : LeapSeconds.At(time);

    public GpsTime ToGpsTime(GpsTime tag) => _timeSystem switch
    {
        "BDT" => tag + GpsTime.BeiDouOffsetSeconds,
        "GLO" or "UTC" => tag + LeapSecondsAt(tag + LeapSecondsAt(tag)),
        _ => tag,
    };

    /// <exception cref="InputException">Without the line, no observation can be understood.</exception>
    public void Read(ReadOnlySpan<char> line)
    {
        try
        {
            ReadRecord(line);
        }
        catch (DamageException damage)
        {
            if (HasLabel(line, OldTypesLabel))
            {
                throw new InputException(damage.Message);
            }

            if (DefinesColumns(line) && _continued is { } constellation)
            {
                LeaveOut(constellation, damage);
            }
            else
            {
                file.Report(damage, "the line is left out");
            }
        }
    }

    /// <summary>Call after the last line of the header or of an event.</summary>
    public void Finish()
    {
        foreach (Constellation constellation in (ReadOnlySpan<Constellation>)[Constellation.Gps, Constellation.Galileo,
            Constellation.BeiDou, Constellation.Glonass])
        {
            List<ObservationColumn> columns = ColumnsOf(constellation);
            int declared = _declaredCounts[(int)constellation];
            if (format.IsVersionTwo && (columns.Count != declared || declared == 0))
            {
                throw file.Error($"the header announces {declared} observation types and lists {columns.Count}");
            }

            if (columns.Count != declared)
            {
                LeaveOut(constellation, file.Damage($"the header announces {declared} observation types for {constellation.Name()} but lists {columns.Count}"));
            }

            for (int index = 0; index < columns.Count; index++)
            {
                ObservationColumn column = columns[index];
                int factor = _factors.GetValueOrDefault(
                    (constellation, column.Kind, column.Signal), _factors.GetValueOrDefault((constellation, '*', null), 1));
                columns[index] = column with { Scale = 1000.0 * factor };
            }
        }
    }

    /// <summary>Only a base needs the offset, so a bad one must not cost a rover its file.</summary>
    private static double OffsetIn(ReadOnlySpan<char> field) =>
        field.IsWhiteSpace() ? 0 : double.TryParse(field, System.Globalization.CultureInfo.InvariantCulture, out double meters) ? meters : double.NaN;

    private void ReadRecord(ReadOnlySpan<char> line)
    {
        if (HasLabel(line, TypesLabel) && !format.IsVersionTwo)
        {
            ReadTypes(line);
        }
        else if (HasLabel(line, OldTypesLabel) && format.IsVersionTwo)
        {
            ReadOldTypes(line);
        }
        else if (HasLabel(line, FactorLabel))
        {
            ReadFactors(line);
        }
        else if (HasLabel(line, "GLONASS SLOT / FRQ #"))
        {
            ReadChannels(line);
        }
        else if (HasLabel(line, "TIME OF FIRST OBS"))
        {
            ReadTimeSystem(line[44..LabelColumn].TrimStart("0123456789.").Trim());
        }
        else if (HasLabel(line, "LEAP SECONDS") && !line[..6].IsWhiteSpace())
        {
            _leapSeconds = Integer(file, line[..6], "the leap seconds");
        }
        else if (HasLabel(line, "APPROX POSITION XYZ") && !line[..LabelColumn].IsWhiteSpace())
        {
            ReadPosition(line[..LabelColumn]);
        }
        else if (HasLabel(line, "ANTENNA: DELTA H/E/N"))
        {
            _antennaOffset = new Vector3D(OffsetIn(line[14..28]), OffsetIn(line[28..42]), OffsetIn(line[..14]));
        }
        else if (HasLabel(line, "OBS SCALE FACTOR") && Integer(file, line[..6], "the scale factor") != 1)
        {
            throw file.Error("scaled observations of version 2 are not read; convert the file to version 3");
        }
    }

    private void LeaveOut(Constellation constellation, DamageException damage)
    {
        if (CanRead(constellation))
        {
            file.Report(damage, $"{constellation.Name()} is left out");
            _isDamaged[(int)constellation] = true;
        }
    }

    private void ReadTimeSystem(ReadOnlySpan<char> name)
    {
        _timeSystem = name.ToString().ToUpperInvariant() switch
        {
            "" => _timeSystem,
            ("GPS" or "GAL" or "QZS" or "IRN" or "BDT" or "GLO" or "UTC") and var known => known,
            "BDS" => "BDT",
            _ => throw file.Error($"unknown time system {InputException.Quote(name)}"),
        };
    }

    /// <summary>Coordinates on the Earth never fill their columns, so blanks part them even where a writer has shifted them.</summary>
    private void ReadPosition(ReadOnlySpan<char> text)
    {
        ApproximatePosition = null;
        Span<Range> parts = stackalloc Range[4];
        if (text.Split(parts, ' ', StringSplitOptions.RemoveEmptyEntries) != 3)
        {
            throw file.Damage($"the position should be three numbers, not {InputException.Quote(text.Trim())}");
        }

        var position = new Vector3D(Number(file, text[parts[0]], "x"), Number(file, text[parts[1]], "y"), Number(file, text[parts[2]], "z"));
        ApproximatePosition = position == default ? null : position;
    }

    private void ReadOldTypes(ReadOnlySpan<char> line)
    {
        for (int index = 0; index < Constellations.Count; index++)
        {
            List<ObservationColumn> columns = _columns[index];
            if (!line[..6].IsWhiteSpace())
            {
                columns.Clear();
                _declaredCounts[index] = Integer(file, line[..6], "the number of observation types");
            }

            for (int start = 6; start < LabelColumn && line.Slice(start, 6).Trim() is { Length: > 0 } type; start += 6)
            {
                columns.Add(type.Length == 2 && columns.Count < MaxColumns
                    ? OldObservationTypes.ColumnOf((Constellation)index, type, format.Version)
                    : throw file.Error($"expected at most {MaxColumns} observation types such as C1, not {InputException.Quote(type)}"));
            }
        }
    }

    /// <summary>A line that names no system continues the one before. False for a system that is not used.</summary>
    private bool TrySystem(ReadOnlySpan<char> line, out Constellation constellation)
    {
        if (line[0] != ' ')
        {
            _continued = Constellations.TryParse(line[0], out constellation) ? constellation : null;
        }

        constellation = _continued.GetValueOrDefault();
        return _continued.HasValue;
    }

    private void ReadTypes(ReadOnlySpan<char> line)
    {
        if (!TrySystem(line, out Constellation constellation))
        {
            return;
        }

        List<ObservationColumn> columns = ColumnsOf(constellation);
        if (line[0] != ' ')
        {
            columns.Clear();
            _declaredCounts[(int)constellation] = Integer(file, line[1..6], "the number of observation types");
        }

        for (int column = 7; column + 3 < LabelColumn && !line.Slice(column, 3).IsWhiteSpace(); column += 4)
        {
            columns.Add(ColumnOf(constellation, line.Slice(column, 3)));
        }

        if (columns.Count > MaxColumns)
        {
            throw file.Error($"more than {MaxColumns} observation types for {constellation.Name()}");
        }
    }

    private void ReadFactors(ReadOnlySpan<char> line)
    {
        if (!TrySystem(line, out Constellation constellation))
        {
            return;
        }

        if (line[0] != ' ')
        {
            _continuedFactor = Integer(file, line[1..6], "the scale factor");
            if (_continuedFactor is not (1 or 10 or 100 or 1000))
            {
                throw file.Damage($"the scale factor should be 1, 10, 100 or 1000, not {_continuedFactor}");
            }

            if (line[10..LabelColumn].IsWhiteSpace())
            {
                _factors[(constellation, '*', null)] = _continuedFactor;
            }
        }

        for (int start = 11; start + 3 < LabelColumn && !line.Slice(start, 3).IsWhiteSpace(); start += 4)
        {
            ObservationColumn column = ColumnOf(constellation, line.Slice(start, 3));
            _factors[(constellation, column.Kind, column.Signal)] = _continuedFactor;
        }
    }

    private void ReadChannels(ReadOnlySpan<char> line)
    {
        for (int start = 4; start + 6 < LabelColumn; start += 7)
        {
            if (SatelliteId.TryParse(line.Slice(start, 3), out SatelliteId satellite))
            {
                int channel = Integer(file, line.Slice(start + 3, 3), "a GLONASS channel");
                _channels[satellite.Number] = channel is >= GlonassEphemeris.MinChannel and <= GlonassEphemeris.MaxChannel
                    ? (sbyte)channel
                    : null;
            }
        }
    }

    private ObservationColumn ColumnOf(Constellation constellation, ReadOnlySpan<char> type)
    {
        // Version 3.02 put BeiDou B1I in band 1, which later went to B1C.
        char attribute = char.ToUpperInvariant(type[2]);
        bool isOldB1I = constellation == Constellation.BeiDou && type[1] == '1'
            && (attribute is 'I' or 'Q' || (attribute == 'X' && format.Version < 3.035));
        bool isEncrypted = constellation == Constellation.Gps && attribute is 'Y' or 'D';
        ReadOnlySpan<char> code = [isOldB1I ? '2' : type[1], isEncrypted ? 'W' : attribute];
        return new ObservationColumn(
            char.ToUpperInvariant(type[0]), Signals.TryParse(constellation, code, out Signal signal) ? signal : null, 0);
    }
}
