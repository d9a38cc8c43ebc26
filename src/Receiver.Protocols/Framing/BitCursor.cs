namespace Receiver.Protocols.Framing;

/// <summary>Reads consecutive bit fields.</summary>
internal ref struct BitReader(ReadOnlySpan<byte> bytes, int position = 0)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes;

    public int Position { get; private set; } = position;

    public long Unsigned(int width) => Bits.Unsigned(_bytes, Advance(width), width);

    public long Signed(int width) => Bits.Signed(_bytes, Advance(width), width);

    public int Int(int width) => (int)Unsigned(width);

    public bool Flag() => Unsigned(1) != 0;

    public void Skip(int width) => Position += width;

    private int Advance(int width) => (Position += width) - width;
}

/// <summary>Writes consecutive bit fields into zeroed bytes.</summary>
internal ref struct BitWriter(Span<byte> bytes)
{
    private readonly Span<byte> _bytes = bytes;

    public int Position { get; private set; }

    /// <summary>What has been written, padded to a whole byte.</summary>
    public readonly ReadOnlySpan<byte> Written => _bytes[..((Position + 7) / 8)];

    public void Write(int width, long value)
    {
        Bits.Write(_bytes, Position, width, value);
        Position += width;
    }

    public void Flag(bool value) => Write(1, value ? 1 : 0);

    public void Skip(int width) => Position += width;
}
