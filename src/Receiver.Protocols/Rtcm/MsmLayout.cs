using System.Numerics;
using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Rtcm;

/// <summary>
/// Where each field of an MSM4 to MSM7 lies. A field is sent for all satellites, or all cells, before the next field starts.
/// Ranges are in milliseconds of light travel.
/// </summary>
internal readonly struct MsmLayout
{
    public const int SatelliteMaskOffset = 73;
    public const int SignalMaskOffset = SatelliteMaskOffset + 64;
    public const int CellMaskOffset = SignalMaskOffset + MsmSignals.MaskBits;
    public const int MaxCells = 64;
    public const int WholeWidth = 8;
    public const int InvalidWhole = 255;
    public const int InfoWidth = 4;
    public const int FractionWidth = 10;
    public const double FractionScale = 1.0 / (1 << 10);
    public const int RateWidth = 14;
    public const int FineRateWidth = 15;
    public const double FineRateScale = 1e-4;

    /// <summary>The masks have their first bit at the top.</summary>
    public MsmLayout(int level, ulong satelliteMask, uint signalMask, ulong cellMask)
    {
        (SatelliteMask, SignalMask, CellMask) = (satelliteMask, signalMask, cellMask);
        HasRates = level is 5 or 7;
        IsExtended = level >= 6;
        int satellites = BitOperations.PopCount(satelliteMask);
        int cells = BitOperations.PopCount(cellMask);
        WholeOffset = CellMaskOffset + (satellites * BitOperations.PopCount(signalMask));
        InfoOffset = WholeOffset + (satellites * WholeWidth);
        FractionOffset = InfoOffset + (HasRates ? satellites * InfoWidth : 0);
        RateOffset = FractionOffset + (satellites * FractionWidth);
        CodeOffset = RateOffset + (HasRates ? satellites * RateWidth : 0);
        PhaseOffset = CodeOffset + (cells * CodeWidth);
        LockOffset = PhaseOffset + (cells * PhaseWidth);
        HalfCycleOffset = LockOffset + (cells * LockWidth);
        StrengthOffset = HalfCycleOffset + cells;
        FineRateOffset = StrengthOffset + (cells * StrengthWidth);
        EndOffset = FineRateOffset + (HasRates ? cells * FineRateWidth : 0);
    }

    public ulong SatelliteMask { get; }

    public uint SignalMask { get; }

    public ulong CellMask { get; }

    public bool HasRates { get; }

    public bool IsExtended { get; }

    public int WholeOffset { get; }

    public int InfoOffset { get; }

    public int FractionOffset { get; }

    public int RateOffset { get; }

    public int CodeOffset { get; }

    public int PhaseOffset { get; }

    public int LockOffset { get; }

    public int HalfCycleOffset { get; }

    public int StrengthOffset { get; }

    public int FineRateOffset { get; }

    public int EndOffset { get; }

    public int CodeWidth => IsExtended ? 20 : 15;

    public int PhaseWidth => IsExtended ? 24 : 22;

    public int LockWidth => IsExtended ? 10 : 4;

    public int StrengthWidth => IsExtended ? 10 : 6;

    public double CodeScale => IsExtended ? 1.0 / (1 << 29) : 1.0 / (1 << 24);

    public double PhaseScale => IsExtended ? 1.0 / (1L << 31) : 1.0 / (1 << 29);

    public float StrengthScale => IsExtended ? 1f / 16 : 1;

    /// <summary>The value that marks a signed field as invalid.</summary>
    public static long Invalid(int width) => -(1L << (width - 1));

    /// <summary>False if the masks promise more cells than the standard allows or more bits than the payload has.</summary>
    public static bool TryRead(ReadOnlySpan<byte> payload, int level, out MsmLayout layout)
    {
        ulong satelliteMask = Mask(payload, SatelliteMaskOffset);
        uint signalMask = (uint)Bits.Unsigned(payload, SignalMaskOffset, MsmSignals.MaskBits);
        int places = BitOperations.PopCount(satelliteMask) * BitOperations.PopCount(signalMask);
        ulong used = places >= MaxCells ? ulong.MaxValue : ~(ulong.MaxValue >> places);
        layout = new MsmLayout(level, satelliteMask, signalMask, Mask(payload, CellMaskOffset) & used);
        return places <= MaxCells && layout.EndOffset <= payload.Length * 8;
    }

    /// <summary>The least lock time that an indicator stands for.</summary>
    public long LockMilliseconds(int indicator)
    {
        const int LastExtendedIndicator = 704;
        if (!IsExtended)
        {
            return indicator == 0 ? 0 : 16L << indicator;
        }

        int doublings = Math.Max((indicator / 32) - 1, 0);
        return indicator > LastExtendedIndicator ? 0 : (long)(indicator - (32 * doublings)) << doublings;
    }

    public int LockIndicator(double seconds)
    {
        long milliseconds = (long)Math.Clamp(Math.Round(seconds * 1000), 0, 1 << 26);
        int log = BitOperations.Log2((ulong)milliseconds);
        int doublings = Math.Max(log - 5, 0);
        return IsExtended ? (int)(milliseconds >> doublings) + (32 * doublings) : Math.Clamp(log - 4, 0, 15);
    }

    private static ulong Mask(ReadOnlySpan<byte> payload, int offset) =>
        ((ulong)Bits.Unsigned(payload, offset, 32) << 32) | (ulong)Bits.Unsigned(payload, offset + 32, 32);
}
