namespace Receiver.Integrity.Tests.Reference;

/// <summary>Seeded geometries with realistic bounds.</summary>
internal static class RandomSky
{
    /// <summary>Yan's bounds for SVN63, SVN65, SVN68 and GSAT0207: rare and wide, frequent and wide, mild, and Galileo's.</summary>
    public static readonly PrincipalGaussianOverbound[] Overbounds =
        [new(0.419, 4.425, 0.97, 1.073), new(0.353, 3.901, 0.574, 0.669), new(0.302, 1.17, 0.928, 0.707), new(0.256, 7.188, 0.983, 0.758)];

    public static FaultRate[] Constellations => [new(1e-4, 1), new(1e-4, 1), new(1e-4, 1), new(1e-4, 1)];

    public static SatelliteGeometry[] Satellites(Random random, int count, int constellations, double faultProbability = 1e-5) =>
        [.. Enumerable.Range(0, count).Select(i =>
        {
            double sigma = 1 + (2 * random.NextDouble());
            return new SatelliteGeometry
            {
                Constellation = i * constellations / count,
                AzimuthDegrees = 360 * random.NextDouble(),
                ElevationDegrees = 5 + (85 * Math.Pow(random.NextDouble(), 1.4)),
                IntegritySigmaMeters = sigma,
                AccuracySigmaMeters = sigma * (0.6 + (0.4 * random.NextDouble())),
                NominalBiasMeters = 0.75,
                Fault = new FaultRate(faultProbability, 1),
            };
        })];

    public static SatelliteGeometry[] WithOverbounds(this SatelliteGeometry[] satellites, Random random) =>
        [.. satellites.Select(satellite => satellite with
        {
            Overbound = Overbounds[satellite.Constellation == 0 ? random.Next(3) : 3],
            LocalSigmaMeters = 0.5 + (0.5 * random.NextDouble()),
        })];

    /// <summary>The same satellites later: each drifts in its own direction, about as fast as real ones.</summary>
    public static SatelliteGeometry[] Turned(this SatelliteGeometry[] satellites, double seconds) =>
        [.. satellites.Select((satellite, i) => satellite with { AzimuthDegrees = satellite.AzimuthDegrees + (0.008 * seconds * ((i % 3) - 1)) })];

    public static double Gaussian(this Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    public static double[] Noise(this SatelliteGeometry[] satellites, Random random) =>
        [.. satellites.Select(satellite => random.Gaussian() * (satellite.Overbound is null ? satellite.AccuracySigmaMeters : satellite.LocalSigmaMeters))];
}
