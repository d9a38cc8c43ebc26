using Receiver.Gnss;

namespace Receiver.Hil.Rig;

internal static class Misleading
{
    /// <summary>The larger of the horizontal and the vertical error, each over its level. Above 1, a protected epoch misleads.</summary>
    public static double ErrorRatio(Vector3D position, Vector3D truth, double hplMeters, double vplMeters)
    {
        Vector3D error = LocalFrame.At(truth).ToEnu(position - truth);
        return Math.Max(double.Hypot(error.X, error.Y) / Math.Max(hplMeters, 1e-3), Math.Abs(error.Z) / Math.Max(vplMeters, 1e-3));
    }
}
