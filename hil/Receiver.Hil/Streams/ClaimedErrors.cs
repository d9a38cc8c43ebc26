using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Ranging;
using Receiver.Simulation;

namespace Receiver.Hil.Streams;

/// <summary>The widest errors that the monitor's default bounds allow for, for the simulator to draw from.</summary>
internal static class ClaimedErrors
{
    public static WideErrors Of(AntennaEnvironment environment, GpsTime start)
    {
        var view = new SupportDataView(IntegritySupportData.Measured, Operation.Rnp01, Overbound.Pgo);
        var day = DateOnly.FromDateTime(start.ToDateTime());
        return new WideErrors(
            (satellite, noise) => Draw(satellite, view.BoundsOf(satellite, day, double.NaN), noise),
            (elevationDegrees, dbHz) => Math.Sqrt(LocalErrors.SignalVariance(environment, CarriedNoise.Settled(dbHz), elevationDegrees)),
            LocalErrors.TroposphereZenithSigmaMeters,
            DifferentialErrors.NominalBiasMeters / 2);
    }

    /// <summary>The nominal bias is taken whole, with either sign.</summary>
    private static double Draw(SatelliteId satellite, SatelliteBounds bounds, SeededNoise noise)
    {
        double variance = bounds.Overbound is { } mixture
            ? mixture.NarrowVariance + (noise.Between(0, 1) < mixture.WideWeight ? mixture.VarianceJump : 0)
            : bounds.SigmaUraMeters * bounds.SigmaUraMeters;
        double channelSigma = satellite.Constellation == Constellation.Glonass ? GroupDelay.GlonassSigmaMeters : 0;
        return (Math.Sqrt(variance + (channelSigma * channelSigma)) * noise.Gaussian()) + (bounds.NominalBiasMeters * ((2 * noise.Below(2)) - 1));
    }
}
