using Receiver.Gnss;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Rtcm;

/// <summary>What a station says of itself in RTCM 1005 or 1006.</summary>
/// <param name="Station">Its number.</param>
/// <param name="Position">Of its antenna's reference point.</param>
/// <param name="IsVirtual">Its observations are computed by a network, and no antenna stands there (DF141).</param>
internal readonly record struct StationStatement(int Station, Vector3D Position, bool IsVirtual = false)
{
    public const int Type = 1005, TypeWithHeight = 1006, Bytes = 19;
    public const double ScaleMeters = 1e-4;

    /// <returns>Null unless the message is a whole 1005 or 1006.</returns>
    public static StationStatement? Read(int type, ReadOnlySpan<byte> payload) =>
        type is not (Type or TypeWithHeight) || payload.Length < Bytes ? null : new(
            Station: Bits.Int(payload, 12, 12),
            Position: new Vector3D(Bits.Signed(payload, 34, 38), Bits.Signed(payload, 74, 38), Bits.Signed(payload, 114, 38)) * ScaleMeters,
            IsVirtual: Bits.Int(payload, 33, 1) == 1);
}
