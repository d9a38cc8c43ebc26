using CsCheck;

namespace Receiver.Tests.Support;

internal static class Seeded
{
    /// <summary>Checks a property on the same values in every run. CsCheck's own seed fixes only the first of its iterations.</summary>
    public static void Check<T>(this Gen<T> values, int iterations, Action<T> property)
    {
        for (uint iteration = 0; iteration < iterations; iteration++)
        {
            values.Sample(property, seed: new PCG(1, iteration * 0x9E3779B97F4A7C15).ToString(), iter: 1, threads: 1);
        }
    }
}
