using CsCheck;
using Receiver.Monitor.Carrier;

namespace Receiver.Monitor.Tests;

/// <summary>The search against a plain enumeration of every vector in a box, with an inverse of its own.</summary>
public sealed class IntegerSearchTests
{
    private const int Reach = 7;

    private static readonly Gen<(int Seed, int Size)> Problems = Gen.Select(Gen.Int[0, 1_000_000], Gen.Int[1, 4]);

    [Fact]
    public void The_best_integers_are_those_of_exhaustive_enumeration() => Problems.Sample(
        (seed, size) =>
        {
            var problem = new Problem(seed, size, spread: 2);
            double[] found = new double[size];
            (int[] integers, double distance) = problem.All().MinBy(one => one.Distance);

            IntegerSearch search = problem.Load(size);
            Assert.True(search.TryFindBest(found));
            Assert.Equal(integers, found.Select(value => (int)value));
            Assert.Equal(distance, search.Distance, 1e-6);
        },
        seed: "0N0XIzNsQ0O2", iter: 150, threads: 1);

    [Fact]
    public void The_weight_of_the_rivals_is_never_less_than_their_sum_and_is_near_it() => Problems.Sample(
        (seed, size) =>
        {
            var problem = new Problem(seed, size, spread: 0.05);
            (int[] Integers, double Distance)[] all = [.. problem.All()];
            double own = all.Single(one => one.Integers.All(value => value == 0)).Distance;
            double sum = all.Where(one => one.Integers.Any(value => value != 0)).Sum(one => Math.Exp((own - one.Distance) / 2));

            Assert.Equal(own, problem.Load(size).Distance, 1e-6);
            Assert.Equal(all.Count(one => one.Distance <= own + 9) - 1, problem.Load(size).CountRivals(gap: 9));
            Assert.InRange(problem.Load(size).WeighRivals(allowed: 2 * sum)!.Value / sum, 1 - 1e-6, 1.2);
            Assert.True(problem.Load(size).WeighRivals(allowed: 0.99 * sum) > 0.99 * sum);

            // With so much allowed, all is pruned, and the bound on the branches alone must cover the sum.
            Assert.True(problem.Load(size).WeighRivals(allowed: 1e12) >= sum);
        },
        seed: "0N0XIzNsQ0O2", iter: 150, threads: 1);

    [Fact]
    public void A_float_that_is_left_out_is_predicted_as_the_inverse_says() => Problems.Sample(
        (seed, size) =>
        {
            var problem = new Problem(seed, size + 1, spread: 0.3);
            double pull = Enumerable.Range(0, size + 1).Sum(column => problem.Inverse[size, column] * problem.Floats[column]);

            (double miss, double variance) = problem.Load(searched: size).Predicted(size);
            Assert.Equal(1 / problem.Inverse[size, size], variance, 1e-9);
            Assert.Equal(pull * variance, miss, 1e-7);
        },
        seed: "0N0XIzNsQ0O2", iter: 100, threads: 1);

    [Fact]
    public void A_search_that_reaches_its_cap_proves_nothing()
    {
        var search = new IntegerSearch(40);
        for (int i = 0; i < 40; i++)
        {
            (search.Float(i), search.Covariance(i, i)) = (0.49, 0.05);
        }

        Assert.True(search.Load(40, 40));
        Assert.False(search.TryFindBest(new double[40]));
        Assert.Equal(IntegerSearch.MaxNodes + 1, search.Nodes);
    }

    /// <summary>As in RTK, two wide errors are common to all floats, and each has a small one of its own.</summary>
    private sealed class Problem
    {
        private readonly double[,] _covariance;

        public Problem(int seed, int size, double spread)
        {
            var random = new Random(seed);
            double Draw(double most) => most * ((2 * random.NextDouble()) - 1);
            (double A, double B)[] slopes = [.. Enumerable.Range(0, size).Select(_ => (Draw(0.9), Draw(0.9)))];
            (_covariance, Inverse, Floats) = (new double[size, size], new double[size, size], [.. slopes.Select(_ => Draw(spread))]);
            for (int row = 0; row < size; row++)
            {
                for (int column = 0; column < size; column++)
                {
                    Inverse[row, column] = _covariance[row, column] =
                        (slopes[row].A * slopes[column].A) + (slopes[row].B * slopes[column].B) + (row == column ? 0.015 + Draw(0.01) : 0);
                }
            }

            Invert(Inverse);
        }

        public double[] Floats { get; }

        public double[,] Inverse { get; }

        public IntegerSearch Load(int searched)
        {
            var search = new IntegerSearch(8);
            for (int row = 0; row < Floats.Length; row++)
            {
                search.Float(row) = Floats[row];
                for (int column = 0; column <= row; column++)
                {
                    search.Covariance(row, column) = _covariance[row, column];
                }
            }

            Assert.True(search.Load(searched, Floats.Length));
            return search;
        }

        public IEnumerable<(int[] Integers, double Distance)> All()
        {
            const int Width = (2 * Reach) + 1;
            for (int index = 0; index < Math.Pow(Width, Floats.Length); index++)
            {
                int[] integers = new int[Floats.Length];
                double distance = 0;
                for (int row = 0, rest = index; row < integers.Length; row++, rest /= Width)
                {
                    integers[row] = (rest % Width) - Reach;
                    for (int column = 0; column <= row; column++)
                    {
                        distance += (row == column ? 1 : 2) * Inverse[row, column]
                            * (Floats[row] - integers[row]) * (Floats[column] - integers[column]);
                    }
                }

                yield return (integers, distance);
            }
        }

        /// <summary>Gauss and Jordan, in place.</summary>
        private static void Invert(double[,] matrix)
        {
            int size = matrix.GetLength(0);
            for (int pivot = 0; pivot < size; pivot++)
            {
                (double value, matrix[pivot, pivot]) = (matrix[pivot, pivot], 1);
                for (int column = 0; column < size; column++)
                {
                    matrix[pivot, column] /= value;
                }

                foreach (int row in Enumerable.Range(0, size).Where(row => row != pivot))
                {
                    (double factor, matrix[row, pivot]) = (matrix[row, pivot], 0);
                    for (int column = 0; column < size; column++)
                    {
                        matrix[row, column] -= factor * matrix[pivot, column];
                    }
                }
            }
        }
    }
}
