namespace Receiver.Integrity.Solutions;

/// <summary>How much accuracy an estimator may give up for lower levels.</summary>
/// <param name="VerticalLimitMeters">A vertical sigma that it must not cross from below.</param>
/// <param name="VerticalGrantMeters">A vertical sigma that it may reach in any case.</param>
/// <param name="LimitReach">The limit applies while least squares is within so many times it.</param>
internal readonly record struct AccuracyAllowance(double? VerticalLimitMeters, double VerticalGrantMeters = 0, double LimitReach = 1)
{
    private const double MostGrowth = 1.25;

    /// <summary>Keeps a sigma inside its limit when it is printed rounded.</summary>
    private const double Inside = 1 - 1e-4;

    /// <summary>The largest sigma along an axis, under the accuracy model, where least squares has the given one.</summary>
    public double MostMeters(int axis, double leastSquaresMeters)
    {
        double most = Inside * MostGrowth * leastSquaresMeters;
        if (axis != Solution.UpAxis)
        {
            return most;
        }

        if (leastSquaresMeters <= LimitReach * VerticalLimitMeters)
        {
            most = Math.Min(most, Inside * VerticalLimitMeters!.Value);
        }

        return Math.Max(most, (1 - 1e-9) * VerticalGrantMeters);
    }
}
