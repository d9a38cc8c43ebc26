namespace Receiver.Monitor;

/// <summary>The middle of a few dozen values, found in place and without allocating.</summary>
internal static class Median
{
    /// <summary>
    /// Always one of the values: of two middle ones, that which claims less. NaN if there are none. It sorts the span.
    /// </summary>
    public static double NearerZero(Span<double> values)
    {
        if (values.IsEmpty)
        {
            return double.NaN;
        }

        Sort(values);
        return double.MinMagnitude(values[(values.Length - 1) / 2], values[values.Length / 2]);
    }

    public static void Sort(Span<double> values)
    {
        for (int next = 1; next < values.Length; next++)
        {
            double value = values[next];
            int place = next;
            for (; place > 0 && values[place - 1] > value; place--)
            {
                values[place] = values[place - 1];
            }

            values[place] = value;
        }
    }
}
