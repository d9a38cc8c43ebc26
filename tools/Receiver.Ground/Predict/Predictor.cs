using System.Collections.Concurrent;
using Receiver.Gnss;
using Receiver.Integrity;

namespace Receiver.Ground.Predict;

/// <summary>Runs a study on all cores. Every epoch is computed on its own, so the result does not depend on their number.</summary>
internal sealed class Predictor
{
    private readonly Study _study;
    private readonly Vector3D[][] _positions;
    private readonly FaultRate[] _constellations;
    private long _done;
    private long _total = 1;

    public Predictor(Study study)
    {
        _study = study;
        KeplerOrbit[] orbits = [.. study.Orbits.Select(orbit => orbit.ToOrbit())];
        _positions = [.. Enumerable.Range(0, study.Steps)
            .Select(step => Array.ConvertAll(orbits, orbit => orbit.StateAt(study.TimeOf(step)).PositionMeters))];
        _constellations = Array.ConvertAll(Enum.GetValues<Constellation>(), study.Errors.FaultRateOf);
    }

    public Study Study => _study;

    public double FractionDone => (double)Interlocked.Read(ref _done) / _total;

    public ReadOnlySpan<FaultRate> Constellations => _constellations;

    /// <summary>The levels at one place, at each step.</summary>
    public PredictedLevels[] At(Geodetic place)
    {
        var levels = new PredictedLevels[_study.Steps];
        ForEach(_study.Steps, (step, method) => levels[step] = Compute(place, step, method));
        return levels;
    }

    /// <summary>Reduces the levels of each place to a result as soon as they are known, so that memory stays small.</summary>
    public T[] Over<T>(Geodetic[] places, Func<Geodetic, PredictedLevels[], T> reduce)
    {
        var results = new T[places.Length];
        ForEach(places.Length,
            (i, method) => results[i] = reduce(places[i], [.. Enumerable.Range(0, _study.Steps).Select(step => Compute(places[i], step, method))]));
        return results;
    }

    /// <summary>The satellites above the mask. If the engine cannot take them all, the last in the list are left out.</summary>
    /// <returns>How many were written.</returns>
    public int InView(Geodetic place, int step, SatelliteGeometry[] satellites)
    {
        (Vector3D user, LocalFrame frame) = (place.ToEcef(), LocalFrame.At(place));
        double sinMask = Math.Sin(double.DegreesToRadians(_study.MaskDegrees));
        int count = 0;
        for (int i = 0; i < _study.Orbits.Count && count < satellites.Length; i++)
        {
            Vector3D direction = frame.ToEnu((_positions[step][i] - user).Unit);
            if (direction.Z >= sinMask)
            {
                SatelliteId satellite = _study.Orbits[i].Satellite;
                double elevation = double.RadiansToDegrees(Math.Asin(Math.Min(1, direction.Z)));
                satellites[count++] = _study.Errors.BoundsOf(satellite, elevation) with
                {
                    Constellation = (int)satellite.Constellation,
                    AzimuthDegrees = double.RadiansToDegrees(Math.Atan2(direction.X, direction.Y)),
                    ElevationDegrees = elevation,
                };
            }
        }

        return count;
    }

    private PredictedLevels Compute(Geodetic place, int step, Worker worker)
    {
        int count = InView(place, step, worker.Satellites);
        return worker.Method.Compute(worker.Satellites.AsSpan(0, count), _constellations) with { Satellites = count };
    }

    private void ForEach(int count, Action<int, Worker> work)
    {
        (_done, _total) = (0, count);
        var idle = new ConcurrentBag<Worker>();
        Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, i =>
        {
            Worker worker = idle.TryTake(out Worker? spare)
                ? spare
                : new Worker(_study.Method.Create(_study.HasHeavyTails), new SatelliteGeometry[IntegrityEngine.MaxSatellites]);
            work(i, worker);
            idle.Add(worker);
            Interlocked.Increment(ref _done);
        });
    }

    private sealed record Worker(ILevelMethod Method, SatelliteGeometry[] Satellites);
}
