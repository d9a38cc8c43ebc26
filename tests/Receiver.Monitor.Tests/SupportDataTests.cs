using System.Globalization;
using Receiver.Gnss;
using Receiver.Integrity;

namespace Receiver.Monitor.Tests;

public class SupportDataTests
{
    [Theory]
    [InlineData("G01", "2021-06-01", 2.4, 3.487, true)]
    [InlineData("G01", "2025-06-01", 2.4, 2.4, false)]
    [InlineData("G22", "2021-06-01", 2.4, 0.521, true)]
    [InlineData("G22", "2022-06-01", 2.4, 1.136, true)]
    [InlineData("G22", "2027-04-25", 2.4, 4.052, true)]
    [InlineData("G22", "2027-04-26", 2.4, 2.4, false)]
    [InlineData("G22", null, 2.4, 2.4, false)]
    [InlineData("G22", "2021-06-01", 3.4, 3.4, false)]
    [InlineData("G22", "2024-06-01", 3.4, 4.052, false)]
    [InlineData("E24", "2021-06-01", 3.12, 2.333, true)]
    [InlineData("E24", "2021-06-01", 3.28, 6, false)]
    [InlineData("E29", "2025-06-01", 3.12, 6, false)]
    [InlineData("C20", "2025-06-01", 9.65, 9.65, false)]
    [InlineData("R07", "2025-06-01", double.NaN, 9, false)]
    public void A_measured_bound_follows_its_vehicle_and_otherwise_the_standard_applies(
        string name, string? day, double broadcast, double sigma, bool heavyTailed)
    {
        var view = new SupportDataView(IntegritySupportData.Measured, Operation.Rnp01, Overbound.Pgo);
        SatelliteBounds bounds = view.BoundsOf(
            SatelliteId.Parse(name), day is null ? null : DateOnly.Parse(day, CultureInfo.InvariantCulture), broadcast);
        Assert.Equal((sigma, heavyTailed, 0.75), (bounds.SigmaUraMeters, bounds.Overbound is not null, bounds.NominalBiasMeters));
        Assert.Equal(!heavyTailed && name[0] is 'G' or 'E', view.Fallbacks.Any());
    }

    [Fact]
    public void A_files_values_win_and_its_sigma_displaces_the_measured_overbound()
    {
        var pgo = new PgoParameters(0.3, 2, 0.95, 0.9);
        var data = new IntegritySupportData(
            IsdBase.Measured,
            new Dictionary<char, IsdValues> { ['G'] = new() { ConstellationFaultProbability = 1e-8, NominalBiasMeters = 0.1 } },
            new Dictionary<string, IsdValues> { ["G05"] = new() { SigmaUraMeters = 5 }, ["C20"] = new() { Pgo = pgo } });
        var view = new SupportDataView(data, Operation.Lpv200, Overbound.Pgo);
        var day = new DateOnly(2021, 6, 1);
        Assert.Equal(1e-8, view.ConstellationFaults[(int)Constellation.Gps].Probability);
        Assert.True(view.BoundsOf(SatelliteId.Parse("G05"), day, 2.4) is { SigmaUraMeters: 5, Overbound: null, NominalBiasMeters: 0.1 });
        Assert.True(view.BoundsOf(SatelliteId.Parse("G06"), day, 2.4) is { Overbound: not null, NominalBiasMeters: 0.1 });
        Assert.Equal(pgo, view.BoundsOf(SatelliteId.Parse("C20"), day, 2.4).Overbound!.Parameters);
    }

    [Fact]
    public void The_built_in_vehicles_are_those_of_the_published_tables()
    {
        static string[][] Rows(string name) => [.. File.ReadLines(Needs.Shared($"data/tables/{name}.csv")).Skip(1).Select(line => line.Split(','))];
        string[][] assignments = Rows("gps_vehicles");
        Assert.Equal(
            Rows("pgo").Select(row => string.Join(' ', [
                row[0], .. row[1..6].Select(field => $"{double.Parse(field, CultureInfo.InvariantCulture)}"),
                .. row[6] != "" ? [row[6]] : assignments.Where(each => each[1] == row[0]).Select(each => $"{each[0]} {each[3]} {each[4]}")])),
            MeasuredVehicles.All.Select(vehicle => string.Join(' ', [
                $"{vehicle.Name} {vehicle.GaussianSigmaMeters} {vehicle.Pgo.CoreSigmaMeters} {vehicle.Pgo.TailSigmaMeters} {vehicle.Pgo.CoreWeight} {vehicle.Pgo.TransitionMeters}",
                .. vehicle.Assignments.Select(each => each.Satellite[0] == 'E'
                    ? each.Satellite
                    : $"{each.Satellite} {each.From:yyyy-MM-dd} {each.Until:yyyy-MM-dd}")])));
    }
}
