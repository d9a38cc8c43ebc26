using System.Numerics;

namespace Receiver.Ground.OfflineMonitor;

/// <summary>
/// Matrices as arrays of rows. The estimator's are mostly zeros, and products that step over those with vector code
/// take a fraction of the time of a general library's.
/// </summary>
internal static class Dense
{
    public static double[][] Zeros(int rows, int columns) => [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];

    public static double[][] Transposed(double[][] matrix) =>
        [.. Enumerable.Range(0, matrix[0].Length).Select(column => matrix.Select(row => row[column]).ToArray())];

    public static double[][] Product(double[][] left, double[][] right) => AddProduct(Zeros(left.Length, right[0].Length), 1, left, right);

    /// <summary>Adds scale x left x right to the target, and returns the target.</summary>
    public static double[][] AddProduct(double[][] target, double scale, double[][] left, double[][] right)
    {
        for (int row = 0; row < left.Length; row++)
        {
            for (int inner = 0; inner < right.Length; inner++)
            {
                AddScaled(target[row], scale * left[row][inner], right[inner]);
            }
        }

        return target;
    }

    public static double Dot(double[] left, double[] right)
    {
        double sum = 0;
        for (int index = 0; index < Math.Min(left.Length, right.Length); index++)
        {
            sum += left[index] * right[index];
        }

        return sum;
    }

    /// <summary>Gauss-Jordan in place, over the first columns of a positive definite matrix, which needs no pivoting.</summary>
    /// <remarks>Any further columns are right-hand sides, and become the solutions.</remarks>
    public static double[][] Invert(double[][] matrix)
    {
        for (int pivot = 0; pivot < matrix.Length; pivot++)
        {
            double[] pivotRow = matrix[pivot];
            double scale = pivotRow[pivot] > 0
                ? 1 / pivotRow[pivot]
                : throw new InvalidDataException("the stations see too little of the satellites to estimate their orbits");
            pivotRow[pivot] = 1;
            for (int column = 0; column < pivotRow.Length; column++)
            {
                pivotRow[column] *= scale;
            }

            foreach (double[] row in matrix.Where(row => row != pivotRow))
            {
                (double factor, row[pivot]) = (row[pivot], 0);
                AddScaled(row, -factor, pivotRow);
            }
        }

        return matrix;
    }

    private static void AddScaled(double[] target, double scale, double[] source)
    {
        if (scale == 0)
        {
            return;
        }

        int index = 0;
        for (; index <= target.Length - Vector<double>.Count; index += Vector<double>.Count)
        {
            (new Vector<double>(target, index) + (new Vector<double>(source, index) * scale)).CopyTo(target, index);
        }

        for (; index < target.Length; index++)
        {
            target[index] += scale * source[index];
        }
    }
}
