using System.Globalization;
using Receiver.Gnss;
using Receiver.Integrity;

namespace Receiver.Monitor.Tests;

public class SupportDataTests
{
    [Theory]
    [InlineData("G01", "2021-06-01", 2.4, 3.487, true)]
    [InlineData("G01", "2025-06-01", 2.4, 2.4, false)]
    [InlineData("G22", "2021-06-01", 2.4, 2.4, true)]
    [InlineData("G22", "2027-04-25", 2.4, 4.052, true)]
    [InlineData("G22", "2027-04-26", 2.4, 4.425, false)]
    [InlineData("G05", "2027-04-26", 2.4, 2.4, false)]
    [InlineData("G22", null, 2.4, 4.425, false)]
    [InlineData("G22", "2021-06-01", 3.4, 3.4, false)]
    [InlineData("G22", "2024-06-01", 3.4, 4.425, false)]
    [InlineData("E24", "2021-06-01", 3.12, 6, true)]
    [InlineData("E24", "2021-06-01", 3.28, 6, false)]
    [InlineData("E25", "2027-04-26", 3.12, 9.264, false)]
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
        Assert.Equal(!heavyTailed && (name[0] is 'G' or 'E' || broadcast == sigma), view.Fallbacks.Any());
    }

    [Fact]
    public void Every_measured_bound_lies_above_its_published_one_and_keeps_the_commitments_tail()
    {
        var view = new SupportDataView(IntegritySupportData.Measured, Operation.Rnp01, Overbound.Pgo);
        Assert.All(MeasuredVehicles.All, vehicle =>
        {
            Assignment days = vehicle.Assignments[0];
            double committed = days.Satellite[0] == 'G' ? 2.4 : 6;
            SatelliteBounds bounds = view.BoundsOf(SatelliteId.Parse(days.Satellite), days.From, double.NaN);
            Assert.True(bounds.SigmaUraMeters >= committed);
            for (double meters = 0.002; meters < 10 * committed; meters *= 1.01)
            {
                double least = Math.Max(vehicle.Pgo.Tail(meters), 0.01 * Integrity.Numerics.Normal.Tail(meters / committed));
                Assert.True(bounds.Overbound!.Parameters.Tail(meters) >= least, $"{vehicle.Name} at {meters} m");
            }
        });
    }

    [Theory]
    [InlineData("E11", 3.0, true)]
    [InlineData("E11", 3.01, false)]
    [InlineData("G05", 3.01, true)]
    public void Galileos_measured_bound_ends_when_its_ephemeris_is_three_hours_old(string name, double hours, bool isMeasured)
    {
        var view = new SupportDataView(IntegritySupportData.Measured, Operation.Rnp01, Overbound.Pgo);
        SatelliteBounds bounds = view.BoundsOf(SatelliteId.Parse(name), new DateOnly(2024, 1, 1), double.NaN, hours * 3600);
        Assert.Equal(isMeasured, bounds.Overbound is not null);
        Assert.True(isMeasured || bounds.SigmaUraMeters >= 6);
    }

    [Theory]
    [InlineData("measured", 8e-5)]
    [InlineData("standard", 1e-5)]
    public void BeiDou_has_its_observed_fault_rate_in_the_measured_data(string name, double probability) => Assert.Equal(
        probability,
        new SupportDataView(IntegritySupportData.Named(name)!, Operation.Rnp01, Overbound.Pgo).BoundsOf(SatelliteId.Parse("C20"), null, 2.4).Fault.Probability);

    [Theory]
    [InlineData(3, 20, null)]
    [InlineData(3, 26, MonitorWarnings.BoundsExpireSoon)]
    [InlineData(4, 25, MonitorWarnings.BoundsExpireSoon)]
    [InlineData(4, 26, MonitorWarnings.BoundsExpired)]
    public void The_table_warns_once_in_a_run_from_a_month_before_it_expires(int month, int day, string? warning)
    {
        List<string> heard = [];
        var replay = new Replay(Replay.Rnp);
        replay.Monitor.Warnings.Raised = heard.Add;
        replay.Run(Simulation.SimulatedReceiver.Record(new() { Start = GpsTime.FromDate(new DateOnly(2027, month, day)) + 43_200 }, 3));
        Assert.Equal(warning is null ? [] : [warning], heard);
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
