using Receiver.Files;
using Receiver.Monitor;
using Receiver.Reporting.Tables;

namespace Receiver.Ground.Report;

/// <summary>A row of "--format csv", which has no details of the satellites, no settings and no warnings.</summary>
internal sealed class CsvRecord : LoggedRecord
{
    private readonly CsvTable _row;

    /// <exception cref="DamageException">It is no record.</exception>
    public CsvRecord(TextFile file, CsvTable row)
        : base(file.Error)
    {
        _row = row;
        Read();
    }

    protected override string? Text(string name) => _row[name] is { Length: > 0 } text ? text : null;

    protected override bool IsAvailable() => _row["available"].ToUpperInvariant() switch
    {
        "TRUE" or "1" or "YES" => true,
        "FALSE" or "0" or "NO" => false,
        _ => throw _row.Error($"'available' must be true or false, not {InputException.Quote(_row["available"])}"),
    };

    protected override double Number(string name, double least, double most) =>
        CsvTable.IsMissing(_row[name]) ? double.NaN : _row.Number(name, least, most);

    protected override IEnumerable<LoggedSatellite> ReadSatellites() =>
    [
        .. Items("used", ' ').Select(id => new LoggedSatellite(id, SatelliteUse.Used)),
        .. Items("excluded", ' ').Select(id => new LoggedSatellite(id, SatelliteUse.Excluded)),
        .. Items("rejected", '|').Select(item => item.Split(':', 2)).Select(parts => new LoggedSatellite(parts[0], SatelliteUse.Rejected, parts[^1])),
    ];

    private string[] Items(string column, char separator) =>
        CsvTable.IsMissing(_row[column]) ? [] : _row[column].Split(separator, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
}
