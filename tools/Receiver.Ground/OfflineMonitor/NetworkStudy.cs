using Receiver.Gnss;
using Receiver.Ground.Sisre;
using Receiver.Simulation;

namespace Receiver.Ground.OfflineMonitor;

/// <summary>One of Zhai's four cases.</summary>
internal readonly record struct MonitorCase(int Number, OrbitKind Orbit, bool QuadraticStationClocks)
{
    public static MonitorCase[] All { get; } =
        [new(1, OrbitKind.Legacy, true), new(2, OrbitKind.Legacy, false), new(3, OrbitKind.Cnav, true), new(4, OrbitKind.Cnav, false)];
}

/// <summary>What the estimator made of one satellite at one epoch, for the user in its footprint with the largest sigma.</summary>
/// <param name="SigmaMeters">By the covariance (7.16).</param>
/// <param name="ErrorMeters">Estimated minus simulated.</param>
/// <param name="NormalisedSquare">The mean square of the errors in x, y, z and clock, in units of their covariance. It should average 1.</param>
internal readonly record struct EstimateQuality(double SigmaMeters, double ErrorMeters, double NormalisedSquare);

/// <summary>
/// Simulates a station network's code and carrier over one fit interval, and estimates orbits and clocks from them (Zhai
/// 2018, 7.2 to 7.4).
/// </summary>
internal sealed class NetworkStudy
{
    private const double SampleSeconds = 240;
    private const double IonosphereFreeGain = 2.588;
    private const double CodeSigmaMeters = 0.5 * IonosphereFreeGain;
    private const double CarrierSigmaMeters = 0.01 * IonosphereFreeGain;
    private const double ZenithSigmaMeters = 0.05;
    private const double ZenithSeconds = 7200;
    private const double UnknownMeters = 30;
    private const int ClockTerms = 3;

    private static readonly double[] Times = [.. Enumerable.Range(-30, 61).Select(step => step * SampleSeconds)];

    private readonly MonitorCase _case;
    private readonly Geodetic[] _stations;
    private readonly SeededNoise _noise;
    private readonly SatelliteArc[] _arcs;

    public NetworkStudy(MonitorCase monitorCase, Geodetic[] stations, double middleSeconds, int seed)
    {
        (_case, _stations, _noise) = (monitorCase, stations, new SeededNoise(seed));
        _arcs = SatelliteArc.Constellation(monitorCase.Orbit, middleSeconds, Times, _noise);
    }

    // Global states: orbits, then station clock polynomials, then ambiguities. Local: satellite clocks, zenith delays, free station clocks.
    private int FirstPolynomial => _arcs.Length * (int)_case.Orbit;

    private int FirstAmbiguity => FirstPolynomial + (_case.QuadraticStationClocks ? ClockTerms * (_stations.Length - 1) : 0);

    private int FirstFreeClock => _arcs.Length + _stations.Length;

    /// <summary>Every satellite at every epoch of the middle two hours.</summary>
    public List<EstimateQuality> Run()
    {
        List<(int Station, int Satellite, int[] Epochs)> passes = [.. Passes()];
        var estimator = new BatchEstimator(
            FirstAmbiguity + passes.Count, FirstFreeClock + (_case.QuadraticStationClocks ? 0 : _stations.Length - 1), Times.Length);
        (double[] Clock, double[] Zenith)[] truths = [.. _stations.Select((_, station) => SimulateStation(station))];
        for (int station = 0; station < _stations.Length; station++)
        {
            estimator.AddProcess(_arcs.Length + station, ZenithSigmaMeters, Math.Exp(-SampleSeconds / ZenithSeconds));
        }

        foreach ((int pass, (int station, int satellite, int[] epochs)) in passes.Index())
        {
            double ambiguity = UnknownMeters * _noise.Gaussian();
            foreach (int epoch in epochs)
            {
                (Term[] global, Term[] local, double range) =
                    Observe(station, satellite, epoch, truths[station].Clock[epoch], truths[station].Zenith[epoch]);
                estimator.Add(epoch, global, local, range + (CodeSigmaMeters * _noise.Gaussian()), CodeSigmaMeters);
                estimator.Add(epoch, [.. global, new Term(FirstAmbiguity + pass, 1)], local,
                    range + ambiguity + (CarrierSigmaMeters * _noise.Gaussian()), CarrierSigmaMeters);
            }
        }

        BatchSolution solution = estimator.Solve();
        return [.. from satellite in Enumerable.Range(0, _arcs.Length) from epoch in Enumerable.Range(
            Times.Length / 4, (Times.Length / 2) + 1) select Judge(solution, satellite, epoch)];
    }

    /// <summary>
    /// Directions from the users to the satellite: from below it, and from all around the rim of its footprint and half way
    /// there.
    /// </summary>
    private static IEnumerable<Vector3D> Sights(Vector3D position)
    {
        const int Azimuths = 36;
        var frame = LocalFrame.At(position);
        return from ring in Enumerable.Range(0, 3)
               from azimuth in Enumerable.Range(0, ring == 0 ? 1 : Azimuths)
               let tilt = Math.SinCos(SignalError.NadirAngleOfRim(position) * ring / 2)
               let turn = Math.SinCos(Math.Tau * azimuth / Azimuths)
               select frame.ToEcef(new Vector3D(tilt.Sin * turn.Sin, tilt.Sin * turn.Cos, tilt.Cos));
    }

    private double SinElevation(int station, int satellite, int epoch) =>
        (_arcs[satellite].Nominal[epoch] - _stations[station].ToEcef()).Unit.Dot(LocalFrame.At(_stations[station]).Up);

    /// <summary>Each unbroken run of epochs in which a station sees a satellite has its own ambiguity.</summary>
    private IEnumerable<(int Station, int Satellite, int[] Epochs)> Passes() =>
        from station in Enumerable.Range(0, _stations.Length)
        from satellite in Enumerable.Range(0, _arcs.Length)
        from pass in Enumerable.Range(0, Times.Length)
            .Where(epoch => SinElevation(station, satellite, epoch) >= Math.Sin(double.DegreesToRadians(SignalError.MaskDegrees)))
            .Index()
            .GroupBy(seen => seen.Item - seen.Index, seen => seen.Item)
        select (station, satellite, pass.ToArray());

    private (double[] Clock, double[] Zenith) SimulateStation(int station)
    {
        double[] polynomial = [.. Enumerable.Range(0, ClockTerms).Select(_ => UnknownMeters * _noise.Gaussian())];
        double kept = Math.Exp(-SampleSeconds / ZenithSeconds);
        double zenith = ZenithSigmaMeters * _noise.Gaussian();
        return (
            [.. Times.Select(seconds => station == 0 ? 0
                : _case.QuadraticStationClocks ? polynomial.Select((term, power) => term * Math.Pow(seconds / Times[^1], power)).Sum()
                : UnknownMeters * _noise.Gaussian())],
            [.. Times.Select(_ => zenith = (kept * zenith) + (ZenithSigmaMeters * Math.Sqrt(1 - (kept * kept)) * _noise.Gaussian()))]);
    }

    /// <summary>The row of 7.8, and the true range less the nominal one.</summary>
    private (Term[] Global, Term[] Local, double RangeMeters) Observe(
        int station, int satellite, int epoch, double stationClockMeters, double zenithMeters)
    {
        SatelliteArc arc = _arcs[satellite];
        Vector3D site = _stations[station].ToEcef();
        double mapping = Troposphere.Mapping(SinElevation(station, satellite, epoch));
        List<Term> global = [.. Along((arc.Nominal[epoch] - site).Unit, satellite, epoch)];
        List<Term> local = [new Term(satellite, -1), new Term(_arcs.Length + station, mapping)];
        if (station > 0 && _case.QuadraticStationClocks)
        {
            global.AddRange(Enumerable.Range(0, ClockTerms)
                .Select(
                    power => new Term(FirstPolynomial + (ClockTerms * (station - 1)) + power, Math.Pow(Times[epoch] / Times[^1], power))));
        }
        else if (station > 0)
        {
            local.Add(new Term(FirstFreeClock + station - 1, 1));
        }

        double geometry = (arc.Truth[epoch] - site).Length - (arc.Nominal[epoch] - site).Length;
        return ([.. global], [.. local], geometry - arc.TrueClockMeters[epoch] + stationClockMeters + (mapping * zenithMeters));
    }

    /// <summary>The satellite's displacement in a direction, as a sum of its orbit states.</summary>
    private Term[] Along(Vector3D direction, int satellite, int epoch) =>
        [.. _arcs[satellite].Basis.Select(
            (column, index) => new Term((satellite * (int)_case.Orbit) + index, column[epoch].Dot(direction)))];

    private EstimateQuality Judge(BatchSolution solution, int satellite, int epoch)
    {
        SatelliteArc arc = _arcs[satellite];
        Vector3D[] axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
        (double[] estimates, double[][] covariance) = solution.Of(axes.Select(axis => Along(axis, satellite, epoch)), epoch, satellite);
        Vector3D shift = arc.Truth[epoch] - arc.Nominal[epoch];
        double[] errors =
            [estimates[0] - shift.X, estimates[1] - shift.Y, estimates[2] - shift.Z, estimates[3] - arc.TrueClockMeters[epoch]];

        static double Form(double[][] matrix, double[] vector) => Dense.Dot(vector, Dense.Product([vector], matrix)[0]);
        double[] worst = Sights(arc.Nominal[epoch])
            .Select(sight => new[] { sight.X, sight.Y, sight.Z, -1 })
            .MaxBy(row => Form(covariance, row))!;
        double sigma = Math.Sqrt(Form(covariance, worst));
        return new EstimateQuality(sigma, Dense.Dot(worst, errors), Form(Dense.Invert(covariance), errors) / errors.Length);
    }
}
