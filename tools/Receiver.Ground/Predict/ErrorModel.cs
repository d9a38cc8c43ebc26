using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Monitor.Models;
using Receiver.Monitor.Ranging;

namespace Receiver.Ground.Predict;

/// <summary>The bounds on the ranges' errors that a study assumes, for settled smoothing.</summary>
internal sealed class ErrorModel
{
    /// <summary>An ordinary antenna under an open sky, low down and overhead.</summary>
    private const double HorizonDbHz = 35, ZenithDbHz = 48;

    private const double TableStepDegrees = 5;

    private readonly SatelliteBounds[] _bounds;
    private readonly FaultRate[] _faults;
    private readonly SignalPair[] _pairs;
    private readonly ReceiverErrors _receiver;
    private readonly double[] _galileoSigmasMeters;

    /// <summary>What the monitor would assume on that day, of satellites that broadcast their usual accuracy.</summary>
    public ErrorModel(MonitorOptions options, DateOnly day, StudyModel model)
    {
        var view = new SupportDataView(options.SupportData, options.Operation, options.Overbound);
        _bounds = [.. Enumerable.Range(0, SatelliteId.Count).Select(index => view.BoundsOf(SatelliteId.FromIndex(index), day, double.NaN))];
        (_faults, _receiver, _galileoSigmasMeters) = (view.ConstellationFaults.ToArray(), options.Rover, model.GalileoSigmasMeters);
        string[] pairs = ["G:L1/L5", "E:E1/E5a", "C:B1C/B2a", model.IsGlonassLikeGps ? "G:L1/L5" : "R:G1/G2"];
        _pairs = Array.ConvertAll(pairs, name => SignalPair.Named(name)[0]);
    }

    public FaultRate FaultRateOf(Constellation constellation) => _faults[(int)constellation];

    /// <summary>The satellite's bounds at this elevation. The caller fills in its place and constellation.</summary>
    public SatelliteGeometry BoundsOf(SatelliteId satellite, double elevationDegrees) =>
        _bounds[satellite.Index].ToGeometry(LocalVariance(satellite.Constellation, elevationDegrees));

    private double LocalVariance(Constellation constellation, double elevationDegrees)
    {
        double sinElevation = Math.Sin(double.DegreesToRadians(elevationDegrees));
        if (_galileoSigmasMeters.Length > 0 && constellation == Constellation.Galileo)
        {
            double place = Math.Clamp((elevationDegrees / TableStepDegrees) - 1, 0, _galileoSigmasMeters.Length - 1.000001);
            double sigma = double.Lerp(_galileoSigmasMeters[(int)place], _galileoSigmasMeters[(int)place + 1], place % 1);
            return (sigma * sigma) + Math.Pow(LocalErrors.TroposphereZenithSigmaMeters * Troposphere.Mapping(sinElevation), 2);
        }

        var range = new SatelliteRange
        {
            NoiseGain = _pairs[(int)constellation].NoiseGain,
            Noise = CarriedNoise.Settled(double.Lerp(HorizonDbHz, ZenithDbHz, sinElevation)),
        };
        return LocalErrors.Variance(_receiver, range, elevationDegrees, Troposphere.Mapping(sinElevation));
    }
}
