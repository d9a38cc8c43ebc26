using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Monitor.Ranging;

namespace Receiver.Ground.Predict;

/// <summary>The errors at the user's end that a study assumes, for settled smoothing.</summary>
internal enum LocalModel
{
    Ground,
    Airborne,

    /// <summary>As airborne, but Galileo has its own table, as in the publications.</summary>
    Published,
}

/// <summary>The bounds on the satellites' errors that a study assumes.</summary>
internal sealed class ErrorModel
{
    /// <summary>An ordinary antenna under an open sky, low down and overhead.</summary>
    private const double HorizonDbHz = 35, ZenithDbHz = 48;

    private const double TableStepDegrees = 5;

    /// <summary>Galileo's airborne noise from 5 to 90 degrees (Yan 2025, Table A.1), taken as already ionosphere-free.</summary>
    private static readonly double[] GalileoSigmasMeters =
        [0.4529, 0.3553, 0.3063, 0.2638, 0.2593, 0.2555, 0.2504, 0.2438, 0.2396, 0.2359, 0.2339, 0.2302, 0.2295, 0.2278, 0.2297, 0.2310, 0.2274, 0.2277];

    private readonly SatelliteBounds[] _bounds = new SatelliteBounds[SatelliteId.Count];
    private readonly FaultRate[] _faults;
    private readonly SignalPair[] _pairs;
    private readonly LocalModel _local;

    public ErrorModel(Func<SatelliteId, SatelliteBounds> bounds, Func<Constellation, FaultRate> fault, LocalModel local)
    {
        _local = local;
        _faults = Array.ConvertAll(Enum.GetValues<Constellation>(), constellation => fault(constellation));

        // The publications give GLONASS and BeiDou the noise of GPS.
        string[] pairs = local == LocalModel.Published
            ? ["G:L1/L5", "G:L1/L5", "G:L1/L5", "G:L1/L5"]
            : ["G:L1/L5", "E:E1/E5a", "C:B1C/B2a", "R:G1/G2"];
        _pairs = Array.ConvertAll(pairs, name => SignalPair.Named(name)[0]);
        foreach (Constellation constellation in Enum.GetValues<Constellation>())
        {
            foreach (SatelliteId satellite in Enumerable.Range(1, constellation.MaxNumber()).Select(number => new SatelliteId(constellation, number)))
            {
                _bounds[satellite.Index] = bounds(satellite);
            }
        }
    }

    /// <summary>What the monitor would assume on that day, of satellites that broadcast their usual accuracy.</summary>
    public static ErrorModel Of(MonitorOptions options, DateOnly day)
    {
        var view = new SupportDataView(options.SupportData, options.Operation, options.Overbound);
        return new ErrorModel(
            satellite => view.BoundsOf(satellite, day, double.NaN),
            constellation => view.ConstellationFaults[(int)constellation],
            options.Environment == AntennaEnvironment.Ground ? LocalModel.Ground : LocalModel.Airborne);
    }

    public FaultRate FaultRateOf(Constellation constellation) => _faults[(int)constellation];

    /// <summary>The satellite's bounds at this elevation. The caller fills in its place and constellation.</summary>
    public SatelliteGeometry BoundsOf(SatelliteId satellite, double elevationDegrees) =>
        _bounds[satellite.Index].ToGeometry(LocalVariance(satellite.Constellation, elevationDegrees));

    private double LocalVariance(Constellation constellation, double elevationDegrees)
    {
        double sinElevation = Math.Sin(double.DegreesToRadians(elevationDegrees));
        if (_local == LocalModel.Published && constellation == Constellation.Galileo)
        {
            double place = Math.Clamp((elevationDegrees / TableStepDegrees) - 1, 0, GalileoSigmasMeters.Length - 1.000001);
            double sigma = double.Lerp(GalileoSigmasMeters[(int)place], GalileoSigmasMeters[(int)place + 1], place % 1);
            return (sigma * sigma) + Math.Pow(LocalErrors.TroposphereZenithSigmaMeters * Troposphere.Mapping(sinElevation), 2);
        }

        var range = new SatelliteRange
        {
            NoiseGain = _pairs[(int)constellation].NoiseGain,
            Noise = CarriedNoise.Settled(_local == LocalModel.Published ? ZenithDbHz : double.Lerp(HorizonDbHz, ZenithDbHz, sinElevation)),
        };
        AntennaEnvironment environment = _local == LocalModel.Ground ? AntennaEnvironment.Ground : AntennaEnvironment.Airborne;
        return LocalErrors.Variance(environment, range, elevationDegrees, Troposphere.Mapping(sinElevation));
    }
}
