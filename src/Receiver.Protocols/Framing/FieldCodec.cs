namespace Receiver.Protocols.Framing;

/// <summary>Moves fields between variables and bits in either direction, so that one layout serves decoder and encoder.</summary>
internal ref struct FieldCodec
{
    private readonly ReadOnlySpan<byte> _source;
    private readonly Span<byte> _target;

    private FieldCodec(ReadOnlySpan<byte> source, Span<byte> target, int position)
    {
        _source = source;
        _target = target;
        Position = position;
    }

    public int Position { get; set; }

    public readonly bool IsWriting => !_target.IsEmpty;

    public static FieldCodec Reading(ReadOnlySpan<byte> source, int position = 0) => new(source, [], position);

    public static FieldCodec Writing(Span<byte> target, int position = 0) => new([], target, position);

    public void Skip(int width) => Position += width;

    public void Unsigned(ref int value, int width) => value = (int)Move(value, width);

    /// <summary>Some bits of a larger value, from <paramref name="lowestBit"/> up.</summary>
    public void Part(ref int value, int lowestBit, int width) => value |= (int)Move(value >> lowestBit, width) << lowestBit;

    public void Unsigned(ref double value, int width, double scale) => value = Move(Quantise(value, scale), width) * scale;

    public void Signed(ref double value, int width, double scale) =>
        value = ((Move(Quantise(value, scale), width) << (64 - width)) >> (64 - width)) * scale;

    /// <summary>A signed field whose most negative value marks it as absent, which is NaN here.</summary>
    public void SignedOrAbsent(ref double value, int width, double scale)
    {
        double marker = -(1L << (width - 1)) * scale;
        value = double.IsNaN(value) ? marker : value;
        Signed(ref value, width, scale);
        value = value == marker ? double.NaN : value;
    }

    /// <summary>A sign bit and then the magnitude, as GLONASS sends numbers.</summary>
    public void SignMagnitude(ref double value, int width, double scale)
    {
        bool negative = Move(value < 0 ? 1 : 0, 1) != 0;
        long magnitude = Move(Quantise(Math.Abs(value), scale), width - 1);
        value = (negative ? -magnitude : magnitude) * scale;
    }

    private static long Quantise(double value, double scale) => (long)Math.Round(value / scale);

    private long Move(long value, int width)
    {
        int offset = Position;
        Position += width;
        if (!IsWriting)
        {
            return Bits.Unsigned(_source, offset, width);
        }

        Bits.Write(_target, offset, width, value);
        return value & ((1L << width) - 1);
    }
}
