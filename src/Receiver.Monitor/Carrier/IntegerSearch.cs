namespace Receiver.Monitor.Carrier;

/// <summary>
/// Integer least squares, as in Teunissen's LAMBDA: which whole numbers lie nearest to a float vector in the metric of its
/// covariance, and how much all the others weigh against them. Distances are squared sigmas.
/// </summary>
/// <param name="size">The most floats that it will be given.</param>
internal sealed class IntegerSearch(int size)
{
    public const int MaxNodes = 40_000;

    /// <summary>The decorrelation only speeds the search up, so it may stop at any point.</summary>
    private const int MaxSwaps = 3000;

    /// <summary>A branch is left unsearched where its whole weight is so many times less than what is allowed.</summary>
    private const double Negligible = 2000;

    // The covariance is L D L', with L a lower triangle with ones on its diagonal. Level 0 is searched first.
    private readonly double[] _lower = new double[size * size], _variances = new double[size], _floats = new double[size];

    /// <summary>Row i is what a step of one at level i adds to the caller's vector.</summary>
    private readonly double[] _basis = new double[size * size];
    private readonly double[] _centres = new double[size], _tried = new double[size], _strides = new double[size];
    private readonly double[] _misses = new double[size], _partial = new double[size], _best = new double[size];
    private readonly double[] _tails = new double[size], _reaches = new double[size];
    private int _count, _searched, _rivals;

    /// <summary>Of the vector of zeros after <see cref="Load"/>, and of the best after <see cref="TryFindBest"/>.</summary>
    public double Distance { get; private set; }

    public int Nodes { get; private set; }

    public ref double Float(int index) => ref _floats[index];

    /// <summary>Only the lower triangle is read: the row must be at least the column.</summary>
    public ref double Covariance(int row, int column) => ref _lower[(row * size) + column];

    /// <summary>Takes what was written to <see cref="Float"/> and <see cref="Covariance"/>.</summary>
    /// <param name="searched">So many come first and are searched.</param>
    /// <param name="count">The rest are only predicted from them; see <see cref="Predicted"/>.</param>
    /// <returns>False if the covariance is not positive.</returns>
    public bool Load(int searched, int count)
    {
        (_searched, _count, Distance) = (searched, count, 0);
        for (int i = 0; i < searched; i++)
        {
            Row(_basis, i, searched).Clear();
            _basis[(i * size) + i] = 1;
        }

        _floats.CopyTo(_misses, 0);
        for (int level = 0; level < searched; level++)
        {
            BringSurestTo(level);
            if (!((_variances[level] = Covariance(level, level)) > 0))
            {
                return false;
            }

            Eliminate(level);
            Distance += _misses[level] * _misses[level] / _variances[level];
        }

        return true;
    }

    /// <summary>What is left of a float that is not searched, if all the searched ones are truly zero. Valid until a search.</summary>
    public (double Miss, double Variance) Predicted(int index) => (_misses[index], Covariance(index, index));

    /// <returns>False if the search reached its cap.</returns>
    public bool TryFindBest(Span<double> integers)
    {
        Decorrelate();
        Distance = double.PositiveInfinity;
        _reaches.AsSpan().Clear();
        if (Enumerate(allowed: null) is null || double.IsInfinity(Distance))
        {
            return false;
        }

        integers[.._searched].Clear();
        for (int level = 0; level < _searched; level++)
        {
            AddTimes(integers[.._searched], _best[level], Row(_basis, level, _searched));
        }

        return true;
    }

    /// <summary>
    /// An upper bound on the sum of exp(-gap / 2) over all vectors but that of zeros, where the gap is how much farther each lies.
    /// It stops once the sum is over what is allowed.
    /// </summary>
    /// <returns>Null if the search reached its cap.</returns>
    public double? WeighRivals(double allowed)
    {
        Decorrelate();
        double below = 1;
        for (int level = _searched - 1; level >= 0; level--)
        {
            // The sum of exp(-m^2 / 2 D) over all integers m. Moving the centre off an integer only lowers it.
            double all = 1 + (2 * Math.Exp(-0.5 / _variances[level]) / (1 - Math.Exp(-1.5 / _variances[level])));
            _tails[level] = (all + 1) * below;
            _reaches[level] = Math.Max(0, 2 * Math.Log(Negligible * _tails[level] / allowed));
            below *= all;
        }

        return Enumerate(allowed);
    }

    /// <summary>How many vectors lie less than this gap beyond that of zeros. That is all that the usual ratio test asks.</summary>
    /// <returns>Null if the search reached its cap.</returns>
    public int? CountRivals(double gap)
    {
        Decorrelate();
        _reaches.AsSpan().Fill(gap);
        _rivals = 0;
        return Enumerate(allowed: double.PositiveInfinity) is null ? null : _rivals;
    }

    private static void AddTimes(Span<double> sum, double factor, ReadOnlySpan<double> addend)
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] += factor * addend[i];
        }
    }

    private static void Swap(ref double first, ref double second) => (first, second) = (second, first);

    private Span<double> Row(double[] matrix, int row, int length) => matrix.AsSpan(row * size, length);

    /// <summary>Goes depth first, and at each level from the nearest integer outward.</summary>
    /// <param name="allowed">Null to find the best, and weigh nothing.</param>
    private double? Enumerate(double? allowed)
    {
        double weight = 0;
        int level = 0;
        Enter(level, 0);
        for (Nodes = 1; Nodes <= MaxNodes; Nodes++)
        {
            _misses[level] = _centres[level] - _tried[level];
            double distance = _partial[level] + (_misses[level] * _misses[level] / _variances[level]);
            if (!(distance - Distance <= _reaches[level]))
            {
                // This integer and all farther ones on both sides, each with all that lies below it.
                weight += allowed is null ? 0 : _tails[level] * Math.Exp((Distance - distance) / 2);
                if (level-- == 0)
                {
                    return weight;
                }
            }
            else if (level + 1 < _searched)
            {
                Enter(++level, distance);
                continue;
            }
            else if (allowed is null)
            {
                Distance = distance;
                _tried.CopyTo(_best, 0);
            }
            else if (_tried.AsSpan(0, _searched).ContainsAnyExcept(0.0))
            {
                weight += Math.Exp((Distance - distance) / 2);
                _rivals++;
            }

            if (weight > allowed)
            {
                return weight;
            }

            _tried[level] += _strides[level];
            _strides[level] = -_strides[level] - Math.Sign(_strides[level]);
        }

        return null;
    }

    private void Enter(int level, double distance)
    {
        double centre = _floats[level];
        ReadOnlySpan<double> row = Row(_lower, level, level), misses = _misses.AsSpan(0, level);
        for (int above = 0; above < row.Length; above++)
        {
            centre -= row[above] * misses[above];
        }

        // Adding zero turns a negative zero into a plain one.
        (_centres[level], _partial[level], _tried[level]) = (centre, distance, Math.Round(centre) + 0.0);
        _strides[level] = centre >= _tried[level] ? 1 : -1;
    }

    private void BringSurestTo(int level)
    {
        int surest = level;
        for (int other = level + 1; other < _searched; other++)
        {
            surest = Covariance(other, other) < Covariance(surest, surest) ? other : surest;
        }

        for (int other = 0; other < _count && surest != level; other++)
        {
            if (other != level && other != surest)
            {
                Swap(
                    ref Covariance(Math.Max(level, other), Math.Min(level, other)),
                    ref Covariance(Math.Max(surest, other), Math.Min(surest, other)));
            }
        }

        Swap(ref Covariance(level, level), ref Covariance(surest, surest));
        Swap(ref _misses[level], ref _misses[surest]);
        SwapLevels(level, surest);
    }

    private void SwapLevels(int first, int second)
    {
        Swap(ref _floats[first], ref _floats[second]);
        Span<double> one = Row(_basis, first, _searched), other = Row(_basis, second, _searched);
        for (int i = 0; i < one.Length; i++)
        {
            Swap(ref one[i], ref other[i]);
        }
    }

    /// <summary>Conditions all later floats on this one.</summary>
    private void Eliminate(int level)
    {
        Span<double> column = _centres;
        for (int row = level + 1; row < _count; row++)
        {
            column[row] = Covariance(row, level);
            double share = Covariance(row, level) /= _variances[level];
            _misses[row] -= share * _misses[level];
            AddTimes(Row(_lower, row, row + 1)[(level + 1)..], -share, column[(level + 1)..]);
        }
    }

    /// <summary>
    /// Changes to whole combinations of the integers that are less correlated, the surest first (Lenstra, Lenstra and Lovász).
    /// </summary>
    private void Decorrelate()
    {
        for (int level = 1, swaps = 0; level < _searched && swaps < MaxSwaps;)
        {
            Reduce(level, level - 1);
            double share = Covariance(level, level - 1);
            double first = _variances[level] + (share * share * _variances[level - 1]);
            if (first < 0.98 * _variances[level - 1])
            {
                Exchange(level, share, first);
                (level, swaps) = (Math.Max(1, level - 1), swaps + 1);
                continue;
            }

            for (int above = level - 2; above >= 0; above--)
            {
                Reduce(level, above);
            }

            level++;
        }
    }

    private void Reduce(int level, int above)
    {
        double whole = Math.Round(Covariance(level, above));
        if (whole != 0)
        {
            AddTimes(Row(_lower, level, above), -whole, Row(_lower, above, above));
            Covariance(level, above) -= whole;
            _floats[level] -= whole * _floats[above];
            AddTimes(Row(_basis, above, _searched), whole, Row(_basis, level, _searched));
        }
    }

    /// <summary>Puts a level before the one above it, where its variance is <paramref name="first"/>.</summary>
    private void Exchange(int level, double share, double first)
    {
        int above = level - 1;
        double back = share * _variances[above] / first;
        (_variances[above], _variances[level]) = (first, _variances[above] * _variances[level] / first);
        Covariance(level, above) = back;
        for (int column = 0; column < above; column++)
        {
            Swap(ref Covariance(above, column), ref Covariance(level, column));
        }

        for (int row = level + 1; row < _searched; row++)
        {
            double rest = Covariance(row, above) - (Covariance(row, level) * share);
            (Covariance(row, above), Covariance(row, level)) = (Covariance(row, level) + (rest * back), rest);
        }

        SwapLevels(above, level);
    }
}
