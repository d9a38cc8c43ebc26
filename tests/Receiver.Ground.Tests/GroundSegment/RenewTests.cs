using System.Text.Json;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Monitor;

namespace Receiver.Ground.Tests;

public sealed class RenewTests : IDisposable
{
    /// <summary>It begins on 2027-03-07.</summary>
    private const int Week = 2461;

    private readonly ScratchFolder _folder = new();

    private string Output => _folder.PathOf("isd.toml");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_real_antenna_file_gives_the_built_in_names_and_renews_only_what_it_holds()
    {
        JsonElement result = GroundProgram.Json("renew", Needs.Shared("data/products/igs20_gps_satellites.atx"), "--output", Output);
        Assert.Equal(
            ("2027-05-03", 30, 0, "Galileo"),
            (result.GetProperty("valid_until").GetString(), result.Number("vehicles"), result.GetProperty("changes").GetArrayLength(),
                result.GetProperty("not_renewed")[0].GetString()));
        VehicleNames names = IsdFile.Read(Output).Vehicles!;
        Assert.All(
            MeasuredVehicles.All.Where(vehicle => vehicle.Constellation == Constellation.Gps),
            vehicle => Assert.Equal(vehicle.Assignments.OrderBy(days => days.From), names.Assignments[vehicle.Name]));
        Assert.Equal((true, false), (Bounds("G05", "2027-05-01").Overbound is not null, Bounds("E11", "2027-05-01").Overbound is not null));
    }

    [Fact]
    public void A_vehicle_keeps_its_bound_under_its_new_name_for_a_year()
    {
        ChildProcess run = GroundProgram.Run("renew", Antex(Week), "--output", Output);
        var builtIn = new SupportDataView(IntegritySupportData.Measured, Operation.Rnp01, Overbound.Pgo);
        SatelliteBounds svn50 = builtIn.BoundsOf(SatelliteId.Parse("G05"), new DateOnly(2026, 1, 1), double.NaN);

        Assert.Contains("SVN50 is now G21", run.Output);
        Assert.NotNull(svn50.Overbound);
        Assert.Equal((svn50, svn50), (Bounds("G05", "2026-10-31"), Bounds("G21", "2028-03-07")));
        Assert.NotNull(Bounds("E11", "2028-03-07").Overbound);
        Assert.All(
            [Bounds("G05", "2026-11-01"), Bounds("G21", "2026-11-01"), Bounds("G21", "2028-03-08")],
            bounds => Assert.Null(bounds.Overbound));
    }

    [Fact]
    public void A_file_that_is_there_keeps_its_values_and_a_later_update_keeps_the_names()
    {
        _folder.Write("isd.toml", "# Ours\nversion = 1\nbase = \"measured\"\n[constellation.C]\np_sat = 0.001\n");
        GroundProgram.Json("renew", Antex(Week), "--output", Output);
        GroundProgram.Json("fault-rate", "--faults", "1", "--hours", "80000", "--constellation", "E", "--update", Output);
        Assert.Equal((0.001, true), (Bounds("C20", "2027-06-01").Fault.Probability, Bounds("G21", "2027-06-01").Overbound is not null));
        Assert.StartsWith("# Ours", File.ReadAllText(Output));
    }

    [Theory]
    [InlineData(2400, "", "", "no newer than the built-in table")]
    [InlineData(Week, "G061", "", "lacks G061 (SVN61)")]
    [InlineData(Week, "", "version = 1\n", "uses no measured bound")]
    [InlineData(Week, "", "my notes", "not valid TOML")]
    public void What_would_renew_nothing_is_refused_and_no_file_changes(int week, string without, string existing, string cause)
    {
        if (existing.Length > 0)
        {
            _folder.Write("isd.toml", existing);
        }

        ChildProcess run = GroundProgram.Run("renew", Antex(week, without), "--output", Output);
        Assert.Equal((1, existing), (run.ExitCode, File.Exists(Output) ? File.ReadAllText(Output) : ""));
        Assert.Contains(cause, run.Error);
    }

    [Theory]
    [InlineData("SVN50 = [\"G05 2009-08-17\"]", "needs as_of")]
    [InlineData("as_of = \"soon\"", "must be a day")]
    [InlineData("as_of = 2027-01-01\nSVN99 = []", "no vehicle with a measured bound")]
    [InlineData("as_of = 2027-01-01\nSVN50 = [\"E05 2009-08-17\"]", "must be a list of names")]
    [InlineData("as_of = 2027-01-01\nSVN50 = [\"G05 2009-08-17 2008-01-01\"]", "must be a list of names")]
    [InlineData("as_of = 2027-01-01\nSVN50 = 5", "must be a list of names")]
    [InlineData("as_of = 2027-01-01\nSVN50 = [\"G07 2026-08-17\"]", "SVN48 and SVN50 are both G07 on 2026-08-17")]
    [InlineData("as_of = 2027-01-01", "only with base = \"measured\"")]
    public void A_wrong_table_is_refused(string table, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => IsdFile.Read(_folder.Write("isd.toml", $"version = 1\n[vehicles]\n{table}\n"))).Message);

    private static string Entry(string vehicle, string name, DateOnly from, DateOnly? until, int week, int hour = 0) =>
        $"{"BLOCK",-20}{name,-20}{vehicle,-20}TYPE / SERIAL NO\n"
        + $"{$"{from.Year,6}{from.Month,6}{from.Day,6}{hour,6}     0    0.0000000",-60}VALID FROM\n"
        + (until is { } last ? $"{$"{last.Year,6}{last.Month,6}{last.Day,6}    23    59   59.9999999",-60}VALID UNTIL\n" : "")
        + $"{$"IGS20_{week}",-60}SINEX CODE\n{"",-60}END OF ANTENNA\n";

    private SatelliteBounds Bounds(string satellite, string day) =>
        new SupportDataView(IsdFile.Read(Output), Operation.Rnp01, Overbound.Pgo)
        .BoundsOf(SatelliteId.Parse(satellite), DateOnly.Parse(day, System.Globalization.CultureInfo.InvariantCulture), double.NaN);

    /// <summary>The built-in names, but that SVN50 has handed G05 to a new vehicle, and became G21 at noon.</summary>
    private string Antex(int week, string without = "") => _folder.Write("igs.atx", string.Concat(
    [
        $"{"     1.4            M",-60}ANTEX VERSION / SYST\n",
        .. MeasuredVehicles.All.Where(vehicle => vehicle.IgsName != without).SelectMany(vehicle => vehicle.Assignments.Select(days =>
            Entry(vehicle.IgsName, days.Satellite, days.From, vehicle.Name == "SVN50" ? new DateOnly(2026, 10, 31) : days.Until, week))),
        Entry("G050", "G21", new DateOnly(2026, 11, 1), null, week, hour: 12),
        Entry("G090", "G05", new DateOnly(2026, 11, 1), null, week),
    ]));
}
