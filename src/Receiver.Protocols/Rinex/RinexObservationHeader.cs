using Receiver.Files;
using Receiver.Gnss;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Protocols.Rinex;

/// <summary>What one column of a satellite's record holds: C, L, D or S of a signal, or null for what is not used.</summary>
internal readonly record struct ObservationColumn(char Kind, Signal? Signal, double Scale);

/// <summary>The header records that change how observations are read. Events in the file may restate them.</summary>
internal sealed class RinexObservationHeader(TextFile file, double version, char system)
{
    /// <summary>Receivers of every signal list about 40.</summary>
    public const int MaxColumns = 128;

    private readonly List<ObservationColumn>[] _columns = [[], [], [], []];
    private readonly int[] _declaredCounts = new int[Constellations.Count];
    private readonly sbyte?[] _channels = new sbyte?[SatelliteId.PerConstellation];
    private readonly Dictionary<(Constellation, char, Signal?), int> _factors = [];
    private Constellation? _continued;
    private int _continuedFactor = 1;

    /// <summary>A file of one constellation is on that one's time scale unless it says otherwise.</summary>
    private string _timeSystem = system switch { 'R' => "GLO", 'C' => "BDT", _ => "GPS" };
    private int? _leapSeconds;

    private Vector3D _antennaOffset;

    /// <summary>The marker's approximate position; null if the header gives none.</summary>
    public Vector3D? ApproximatePosition { get; private set; }

    /// <summary>That position with the antenna's offset from the marker; null if either is unreadable.</summary>
    public Vector3D? AntennaPosition =>
        ApproximatePosition is { } marker && _antennaOffset.IsFinite ? marker + LocalFrame.At(marker).ToEcef(_antennaOffset) : null;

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

    public void Read(ReadOnlySpan<char> line)
    {
        if (HasLabel(line, "SYS / # / OBS TYPES"))
        {
            ReadTypes(line);
        }
        else if (HasLabel(line, "SYS / SCALE FACTOR"))
        {
            ReadFactors(line);
        }
        else if (HasLabel(line, "GLONASS SLOT / FRQ #"))
        {
            ReadChannels(line);
        }
        else if (HasLabel(line, "TIME OF FIRST OBS") && !line[48..51].IsWhiteSpace())
        {
            _timeSystem = line[48..51].ToString().ToUpperInvariant();
            if (_timeSystem is not ("GPS" or "GAL" or "QZS" or "IRN" or "BDT" or "GLO" or "UTC"))
            {
                throw file.Error($"unknown time system {InputException.Quote(_timeSystem)}");
            }
        }
        else if (HasLabel(line, "LEAP SECONDS") && !line[..6].IsWhiteSpace())
        {
            _leapSeconds = Integer(file, line[..6], "the leap seconds");
        }
        else if (HasLabel(line, "APPROX POSITION XYZ") && !line[..42].IsWhiteSpace())
        {
            var position = new Vector3D(Number(file, line[..14], "x"), Number(file, line[14..28], "y"), Number(file, line[28..42], "z"));
            ApproximatePosition = position == default ? null : position;
        }
        else if (HasLabel(line, "ANTENNA: DELTA H/E/N"))
        {
            _antennaOffset = new Vector3D(OffsetIn(line[14..28]), OffsetIn(line[28..42]), OffsetIn(line[..14]));
        }
    }

    /// <summary>Only a base needs the offset, so a bad one must not cost a rover its file.</summary>
    private static double OffsetIn(ReadOnlySpan<char> field) =>
        field.IsWhiteSpace() ? 0 : double.TryParse(field, System.Globalization.CultureInfo.InvariantCulture, out double meters) ? meters : double.NaN;

    /// <summary>Call after the last line of the header or of an event.</summary>
    public void Finish()
    {
        foreach (Constellation constellation in (ReadOnlySpan<Constellation>)[Constellation.Gps, Constellation.Galileo,
            Constellation.BeiDou, Constellation.Glonass])
        {
            List<ObservationColumn> columns = ColumnsOf(constellation);
            if (columns.Count != _declaredCounts[(int)constellation])
            {
                throw file.Error($"the header announces {_declaredCounts[(int)constellation]} observation types for {constellation.Name()} but lists {columns.Count}");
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
                throw file.Error($"the scale factor should be 1, 10, 100 or 1000, not {_continuedFactor}");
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
            && (attribute is 'I' or 'Q' || (attribute == 'X' && version < 3.035));
        bool isEncrypted = constellation == Constellation.Gps && attribute is 'Y' or 'D';
        ReadOnlySpan<char> code = [isOldB1I ? '2' : type[1], isEncrypted ? 'W' : attribute];
        return new ObservationColumn(
            char.ToUpperInvariant(type[0]), Signals.TryParse(constellation, code, out Signal signal) ? signal : null, 0);
    }
}
