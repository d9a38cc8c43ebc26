using static Receiver.Ground.OfflineMonitor.Dense;

namespace Receiver.Ground.OfflineMonitor;

/// <summary>One state's coefficient in a measurement.</summary>
internal readonly record struct Term(int State, double Coefficient);

/// <summary>
/// Weighted least squares with full covariance (Zhai 2018, 7.12 and 7.13), for global states and states that belong to one
/// epoch. Epochs are tied only to their neighbours, so their states are eliminated block by block before the rest is inverted.
/// </summary>
internal sealed class BatchEstimator
{
    /// <summary>A prior of 10 km, which only keeps a state that nobody observes from making the system singular.</summary>
    private const double WeakInformation = 1e-8;

    private readonly int _globalCount;

    // The normal equations. Rows over the global states carry the right-hand side as one more column.
    private readonly double[][] _global;
    private readonly double[][][] _local;
    private readonly double[][][] _toNext;
    private readonly double[][][] _toGlobal;

    public BatchEstimator(int globalCount, int localCount, int epochCount)
    {
        _globalCount = globalCount;
        double[][][] Blocks(int columns) => [.. Enumerable.Range(0, epochCount).Select(_ => Zeros(localCount, columns))];
        (_global, _local, _toNext, _toGlobal) =
            (Zeros(globalCount, globalCount + 1), Blocks(localCount), Blocks(localCount), Blocks(globalCount + 1));
        foreach (double[][] block in _local.Append(_global))
        {
            for (int state = 0; state < block.Length; state++)
            {
                block[state][state] = WeakInformation;
            }
        }
    }

    public void Add(int epoch, Term[] global, Term[] local, double value, double sigma)
    {
        double weight = 1 / (sigma * sigma);
        Term[] globalAndValue = [.. global, new Term(_globalCount, value)];
        Accumulate(_global, global, globalAndValue, weight);
        Accumulate(_toGlobal[epoch], local, globalAndValue, weight);
        Accumulate(_local[epoch], local, local, weight);
    }

    /// <summary>Makes a local state a stationary first-order Gauss-Markov process over the epochs.</summary>
    public void AddProcess(int state, double sigma, double correlation)
    {
        double weight = 1 / (sigma * sigma * (1 - (correlation * correlation)));
        for (int epoch = 0; epoch < _local.Length; epoch++)
        {
            bool isEnd = epoch == 0 || epoch == _local.Length - 1;
            _local[epoch][state][state] += isEnd ? weight : weight * (1 + (correlation * correlation));
            _toNext[epoch][state][state] = -weight * correlation;
        }
    }

    /// <summary>To be called once, after the last measurement.</summary>
    public BatchSolution Solve()
    {
        // Forward and back through the block-tridiagonal local part: response = its inverse x _toGlobal.
        int epochs = _local.Length;
        double[][][] gains = new double[epochs][][];
        double[][][] response = new double[epochs][][];
        for (int epoch = 0; epoch < epochs; epoch++)
        {
            double[][] side = [.. _toGlobal[epoch].Select(row => row.ToArray())];
            if (epoch > 0)
            {
                AddProduct(_local[epoch], -1, _toNext[epoch - 1], gains[epoch - 1]);
                AddProduct(side, -1, _toNext[epoch - 1], response[epoch - 1]);
            }

            gains[epoch] = Product(Invert(_local[epoch]), _toNext[epoch]);
            response[epoch] = Product(_local[epoch], side);
        }

        for (int epoch = epochs - 2; epoch >= 0; epoch--)
        {
            AddProduct(response[epoch], -1, gains[epoch], response[epoch + 1]);
            AddProduct(_local[epoch], 1, Product(gains[epoch], _local[epoch + 1]), Transposed(gains[epoch]));
        }

        for (int epoch = 0; epoch < epochs; epoch++)
        {
            AddProduct(_global, -1, Transposed(_toGlobal[epoch])[.._globalCount], response[epoch]);
        }

        return new BatchSolution(Invert(_global), _local, response);
    }

    private static void Accumulate(double[][] matrix, Term[] rows, Term[] columns, double weight)
    {
        foreach (Term row in rows)
        {
            foreach (Term column in columns)
            {
                matrix[row.State][column.State] += weight * row.Coefficient * column.Coefficient;
            }
        }
    }
}

/// <param name="global">The covariance of the global states, with their estimates as the last column.</param>
/// <param name="local">Each epoch's covariance if the global states were known.</param>
/// <param name="response">How each local estimate falls with the global states, and in the last column its value if they were zero.</param>
internal sealed class BatchSolution(double[][] global, double[][][] local, double[][][] response)
{
    /// <summary>The estimates and joint covariance of some sums of global states and then one local state.</summary>
    public (double[] Estimates, double[][] Covariance) Of(IEnumerable<Term[]> sums, int epoch, int localState)
    {
        List<double[]> rows = [];
        foreach (Term[] sum in sums)
        {
            rows.Add(new double[global.Length]);
            Array.ForEach(sum, term => rows[^1][term.State] += term.Coefficient);
        }

        rows.Add([.. response[epoch][localState][..^1].Select(value => -value)]);
        double[][] projected = Product([.. rows], global);
        double[] estimates = [.. projected.Select(row => row[^1])];
        double[][] covariance = [.. projected.Select(row => rows.Select(other => Dot(row, other)).ToArray())];
        estimates[^1] += response[epoch][localState][^1];
        covariance[^1][^1] += local[epoch][localState][localState];
        return (estimates, covariance);
    }
}
