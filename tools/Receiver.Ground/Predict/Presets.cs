using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Integrity.Planning;
using Receiver.Monitor;

namespace Receiver.Ground.Predict;

/// <summary>A coverage to compute: the share of the Earth where these limits are met at least this share of the time.</summary>
internal sealed record Criterion(Limits Limits, double AvailabilityPercent, double? PublishedPercent = null);

/// <summary>A published setting. Its first criterion is the headline.</summary>
internal sealed record Preset(string Name, string Source, Func<Study> Study, WorldGrid Grid, params Criterion[] Criteria);

/// <summary>The settings of the publications, with the figures that they print. docs/prediction.md compares them with ours.</summary>
internal static class Presets
{
    private const double NominalBiasMeters = 0.75;

    /// <summary>The day of Yan's almanacs, which says which vehicle had which PRN.</summary>
    private static readonly DateOnly YanDay = new(2023, 1, 3);

    private static readonly FaultRate UsualSatelliteFault = new(1e-5, 1), UsualConstellationFault = new(1e-4, 1);

    /// <summary>The publications judge one sample, with no allowance for the length of the operation.</summary>
    private static readonly RiskBudgets Approach = new()
    {
        VerticalIntegrity = 9.8e-8,
        HorizontalIntegrity = 2e-9,
        VerticalFalseAlert = 3.9e-6,
        HorizontalFalseAlert = 9e-8,
        NotMonitored = 8e-8,
        NoExclusion = 5e-6,
    };

    private static readonly RiskBudgets EnRoute = Approach with
    {
        VerticalIntegrity = 1e-15,
        HorizontalIntegrity = 1e-7,
        VerticalFalseAlert = 1e-15,
        HorizontalFalseAlert = 4e-7,
        NoExclusion = 5e-7,
    };

    /// <summary>Joerger's continuity budget of 2e-6 is split evenly between detection and exclusion.</summary>
    private static readonly RiskBudgets JoergerBudgets = Approach with
    {
        VerticalIntegrity = 1e-7,
        HorizontalIntegrity = 1e-15,
        VerticalFalseAlert = 1e-6,
        HorizontalFalseAlert = 1e-15,
        NoExclusion = 1e-6,
    };

    private static readonly (SatelliteBounds, FaultRate) Nominal = (ZhaiBounds(1), UsualConstellationFault);
    private static readonly (SatelliteBounds, FaultRate) Broadcast = (ZhaiBounds(2.4), UsualConstellationFault);
    private static readonly (SatelliteBounds, FaultRate) Set1 = (ZhaiBounds(2.4, 1.5, 1e-4), UsualConstellationFault);
    private static readonly (SatelliteBounds, FaultRate) Set2 = (ZhaiBounds(4.8, 2, 1e-4), new FaultRate(1e-3, 1));

    public static IReadOnlyList<Preset> All { get; } =
    [
        Zhai("5.1-dual", "GE", Nominal, Nominal, (35, 98.37), (20, 0), (15, 0)),
        Zhai("5.1-triple", "GER", Nominal, Nominal, (35, 100), (20, 97), (15, 14)),
        Zhai("5.1-quad", "GERC", Nominal, Nominal, (35, 100), (20, 100), (15, 94.75)),
        Zhai("5.2-triple-set1", "GER", Nominal, Set1, (35, 100), (20, 32.97)),
        Zhai("5.2-triple-set2", "GER", Nominal, Set2, (35, 98.83), (20, 0)),
        Zhai("5.2-quad-set1", "GERC", Nominal, Set1, (35, 100), (20, 76.03)),
        Zhai("5.2-quad-set2", "GERC", Nominal, Set2, (35, 100), (20, 0)),
        Zhai("5.3-dual", "GE", Broadcast, Broadcast, (35, 0)),
        Zhai("5.3-triple", "GER", Broadcast, Broadcast, (35, 85.15)),
        Zhai("5.3-quad", "GERC", Broadcast, Broadcast, (35, 100)),
        ZhaiEnRoute("5.6", OutageAllocation.None),
        ZhaiEnRoute("5.7-equal", OutageAllocation.Equal),
        ZhaiEnRoute("5.7-unequal", OutageAllocation.Unequal),
        Joerger("9", Method.Joint, biased: false, 15, 85.04),
        Joerger("10", Method.ChiSquared, biased: false, 15, 93.44),
        Joerger("11-separation", Method.Joint, biased: true, 35, 99.9),
        Joerger("11-chi-squared", Method.ChiSquared, biased: true, 35, 100),

        // One constellation cannot watch itself, so Table 6.3 can only be without constellation faults.
        Yan("6.3-gaussian", "G", Overbound.Gaussian, 0, 0, 15.16, 96.3),
        Yan("6.3-pgo", "G", Overbound.Pgo, 0, 7.84, 88.64, 100),
        Yan("6.4-gaussian", "GE", Overbound.Gaussian, 1e-4, 0, 0, 54),
        Yan("6.4-pgo", "GE", Overbound.Pgo, 1e-4, 3.68, 62.55, 99.29),

        // Not the stated setting: these show how much of the gap to Table 6.4 the constellation faults make.
        Yan("6.4-gaussian-satellite-faults", "GE", Overbound.Gaussian, 0, 0, 0, 54),
        Yan("6.4-pgo-satellite-faults", "GE", Overbound.Pgo, 0, 3.68, 62.55, 99.29),
    ];

    /// <summary>Zhai's horizontal setting (Table 2.3), in which GPS as a whole practically never fails.</summary>
    public static Study ZhaiEnRouteStudy(MethodSettings method) => new(
        Orbits("GE"), NominalConstellations.Reference,
        new ErrorModel(_ => ZhaiBounds(2.4), constellation => constellation == Constellation.Gps
            ? new FaultRate(1e-8, 1)
            : UsualConstellationFault, LocalModel.Published),
        method, new Limits(HorizontalMeters: 185));

    private static SatelliteBounds ZhaiBounds(double sigmaMeters, double biasMeters = NominalBiasMeters, double faultProbability = 1e-5) =>
        new(sigmaMeters, sigmaMeters * 2 / 3, biasMeters, new FaultRate(faultProbability, 1), null);

    /// <summary>The publications give GLONASS 23 satellites.</summary>
    private static PlannedOrbit[] Orbits(string letters) =>
    [
        .. Enum.GetValues<Constellation>().Where(constellation => letters.Contains(constellation.Letter())).SelectMany(NominalConstellations.Of)
            .Where(orbit => orbit.Satellite.Name != "R24"),
    ];

    private static Preset Zhai(
        string name, string letters, (SatelliteBounds Bounds, FaultRate Fault) core, (SatelliteBounds Bounds,
            FaultRate Fault) added, params (double Val, double Published)[] figures)
    {
        (SatelliteBounds Bounds, FaultRate Fault) Of(Constellation constellation) =>
            constellation is Constellation.Gps or Constellation.Galileo ? core : added;

        // With a limit of zero the optimal estimator is always tried, so that one run serves every alert limit of a table.
        var method = new MethodSettings(Method.Detection, Approach) { OptimalEstimator = new OptimalEstimator(0, 1.87) };
        Criterion[] criteria = Array.ConvertAll(figures, figure => new Criterion(new Limits(VerticalMeters: figure.Val), 99.5, figure.Published));
        Study Study() => new(
            Orbits(letters), NominalConstellations.Reference,
            new ErrorModel(satellite => Of(satellite.Constellation).Bounds, constellation => Of(constellation).Fault,
                LocalModel.Published), method, criteria[0].Limits);
        return new Preset($"zhai-{name}", $"Zhai 2018, Table {name[..3]}", Study, new WorldGrid(10, 70), criteria);
    }

    private static Preset ZhaiEnRoute(string name, OutageAllocation outages) => new(
        $"zhai-{name}", $"Zhai 2018, Figure {name[..3]}", () => ZhaiEnRouteStudy(new MethodSettings(Method.Joint, EnRoute) { Outages = outages }),
        new WorldGrid(), new Criterion(new Limits(HorizontalMeters: 185), 99.5));

    private static Preset Joerger(string name, Method method, bool biased, double valMeters, double published)
    {
        SatelliteBounds Bounds(SatelliteId satellite) => satellite.Constellation switch
        {
            Constellation.Gps => new(0.75, 0.5, biased ? 0.75 : 0, UsualSatelliteFault, null),
            Constellation.Galileo => new(0.96, 0.67, biased ? 1 : 0, UsualSatelliteFault, null),
            _ => new(1, 0.8, biased ? 1 : 0, UsualSatelliteFault, null),
        };
        var limits = new Limits(VerticalMeters: valMeters);
        Study Study() => new(
            Orbits("GE"), NominalConstellations.Reference, new ErrorModel(Bounds, _ => new FaultRate(0, 1), LocalModel.Published),
            new MethodSettings(method, JoergerBudgets) { TwoSided = true, VerticalOnly = true }, limits);
        return new Preset($"joerger-{name}", $"Joerger and Pervan 2016, Figure {name.Split('-')[0]}", Study, new WorldGrid(),
            new Criterion(limits, 99.9, published));
    }

    private static Preset Yan(string name, string letters, Overbound overbound, double constellationFault, double at995, double at95, double at75)
    {
        // GPS slots take the vehicle that had their PRN, and Galileo's take its 24 vehicles in turn.
        MeasuredVehicle[] galileo = [.. MeasuredVehicles.All.Where(vehicle => vehicle.Name.StartsWith("GSAT", StringComparison.Ordinal))];
        MeasuredVehicle?[] gps = [.. Enumerable.Range(1, 32).Select(prn => MeasuredVehicles.All.FirstOrDefault(
            vehicle => vehicle.Assignments.Any(days => days.Satellite == $"G{prn:00}" && days.From <= YanDay && !(days.Until < YanDay))))];
        SatelliteBounds Bounds(SatelliteId satellite)
        {
            // A PRN whose vehicle was not measured takes one of those with a PRN above 24, which are otherwise unused.
            MeasuredVehicle vehicle = satellite.Constellation != Constellation.Gps ? galileo[(satellite.Number - 1) % galileo.Length]
                : gps[satellite.Number - 1]
                    ?? gps[24..].OfType<MeasuredVehicle>().ElementAt(gps[..(satellite.Number - 1)].Count(other => other is null));
            return new SatelliteBounds(
                vehicle.GaussianSigmaMeters, vehicle.GaussianSigmaMeters, NominalBiasMeters, UsualSatelliteFault, overbound == Overbound.Pgo
                    ? new PrincipalGaussianOverbound(vehicle.Pgo)
                    : null);
        }

        var limits = new Limits(VerticalMeters: 35);
        Study Study() => new(
            Orbits(letters), NominalConstellations.Reference, new ErrorModel(Bounds, _ => new FaultRate(constellationFault, 1), LocalModel.Published),
            new MethodSettings(Method.Detection, Approach with { NotMonitored = 9e-8 }), limits);
        return new Preset(
            $"yan-{name}", $"Yan 2025, Table {name[..3]}", Study, new WorldGrid(15, 82.5),
            new Criterion(limits, 99.5, at995), new Criterion(limits, 95, at95), new Criterion(limits, 75, at75));
    }
}
