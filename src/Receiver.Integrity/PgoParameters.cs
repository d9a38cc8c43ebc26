namespace Receiver.Integrity;

/// <summary>The four numbers that define a Principal Gaussian Overbound (Yan 2025, 4.24).</summary>
/// <param name="CoreSigmaMeters">Sigma 1, of the narrow component.</param>
/// <param name="TailSigmaMeters">Sigma 2, of the wide component.</param>
/// <param name="CoreWeight">p1, the weight of the narrow component.</param>
/// <param name="TransitionMeters">x_rp, where the core ends and the tail begins.</param>
internal readonly record struct PgoParameters(
    double CoreSigmaMeters, double TailSigmaMeters, double CoreWeight, double TransitionMeters);
