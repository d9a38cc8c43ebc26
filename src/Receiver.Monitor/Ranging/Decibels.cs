namespace Receiver.Monitor.Ranging;

internal static class Decibels
{
    private const double LogOfOneDecibel = 0.23025850929940457;

    /// <summary>The ratio of two powers. It avoids <see cref="double.Exp10"/>, which goes through the much slower general power.</summary>
    public static double ToRatio(double decibels) => Math.Exp(LogOfOneDecibel * decibels);
}
