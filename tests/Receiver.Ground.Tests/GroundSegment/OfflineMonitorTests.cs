using MathNet.Numerics.LinearAlgebra;
using Receiver.Ground.OfflineMonitor;
using Receiver.Simulation;

namespace Receiver.Ground.Tests.GroundSegment;

public class OfflineMonitorTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Simulated_orbits_and_clocks_are_recovered_within_the_covariance(int number)
    {
        List<EstimateQuality> estimates = new NetworkStudy(MonitorCase.All[number - 1], Stations.Default, 0, seed: 5).Run();

        // The starting orbits and the clocks are tens of metres off.
        Assert.InRange(estimates.Max(estimate => estimate.SigmaMeters), 0.15, 0.35);
        Assert.InRange(estimates.Max(estimate => Math.Abs(estimate.ErrorMeters) / estimate.SigmaMeters), 1, 4.5);
        Assert.InRange(Math.Sqrt(estimates.Average(estimate => estimate.NormalisedSquare)), 0.75, 1.25);
    }

    [Fact]
    public void Block_elimination_equals_one_plain_least_squares_solution()
    {
        const int Globals = 3, Locals = 2, Epochs = 4, States = Globals + (Locals * Epochs);
        const double Sigma = 0.7, Correlation = 0.8;
        var noise = new SeededNoise(1);
        var estimator = new BatchEstimator(Globals, Locals, Epochs);
        Matrix<double> information = CreateMatrix.Dense<double>(States, States);
        Vector<double> side = CreateVector.Dense<double>(States);
        for (int index = 0; index < 40; index++)
        {
            (int epoch, double value) = (index % Epochs, noise.Gaussian());
            Term[] Draw(int count) => [.. Enumerable.Range(0, count).Select(state => new Term(state, noise.Gaussian()))];
            (Term[] global, Term[] local) = (Draw(Globals), Draw(Locals));
            estimator.Add(epoch, global, local, value, sigma: 2);
            Vector<double> row = CreateVector.DenseOfIndexed(States,
                global.Select(term => (term.State, term.Coefficient))
                    .Concat(local.Select(term => (Globals + (Locals * epoch) + term.State, term.Coefficient))));
            (information, side) = (information + (row.OuterProduct(row) / 4), side + (row * value / 4));
        }

        estimator.AddProcess(1, Sigma, Correlation);
        Matrix<double> process =
            CreateMatrix.Dense(Epochs, Epochs, (row, column) => Sigma * Sigma * Math.Pow(Correlation, Math.Abs(row - column)));
        Matrix<double> picker = CreateMatrix.Dense(Epochs, States, (epoch, state) => state == Globals + (Locals * epoch) + 1 ? 1.0 : 0);
        Matrix<double> covariance = (information + (picker.Transpose() * process.Inverse() * picker)).Inverse();

        (double[] estimates, double[][] joint) = estimator.Solve().Of([[new Term(2, 1)]], epoch: 1, localState: 0);

        int[] states = [2, Globals + Locals];
        foreach ((int row, int state) in states.Index())
        {
            Assert.Equal((covariance * side)[state], estimates[row], 1e-6);
            Assert.All([0, 1], column => Assert.Equal(covariance[state, states[column]], joint[row][column], 1e-6));
        }
    }

    /// <summary>Zhai found 0.089 m and 0.022 m over January 2016.</summary>
    [Fact]
    public void CNAV_follows_precise_orbits_four_times_closer_than_the_legacy_model()
    {
        string[] orbits = [Needs.Shared("data/products/grg_2020177_15m.sp3.gz")];

        Assert.Equal(0.089, ModelFidelity.Measure(OrbitKind.Legacy, orbits).RmsMeters, 0.03);
        Assert.Equal(0.022, ModelFidelity.Measure(OrbitKind.Cnav, orbits).RmsMeters, 0.008);
    }
}
