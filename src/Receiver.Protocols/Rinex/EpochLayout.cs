using Receiver.Files;

namespace Receiver.Protocols.Rinex;

/// <summary>One of the ways in which RINEX lays out its epochs.</summary>
internal abstract class EpochLayout(TextFile file, RinexObservationHeader header, EpochBuilder builder)
{
    protected const string CutShort = "the file ends in the middle of an epoch, so it was probably cut short";

    /// <summary>What damage to the frame of an epoch costs, for the warning.</summary>
    public virtual string Cost => "the lines up to the next epoch are left out";

    protected TextFile File => file;

    protected RinexObservationHeader Header => header;

    protected EpochBuilder Builder => builder;

    /// <summary>Whether reading can go on from this line after damage.</summary>
    public virtual bool CanResumeAt(ReadOnlySpan<char> line) => EpochLine.Resembles(line, header.Format);

    /// <summary>Call whenever the header has changed.</summary>
    public virtual void Prepare()
    {
    }

    /// <exception cref="DamageException">It is no epoch line.</exception>
    public virtual EpochLine ReadEpochLine(ReadOnlySpan<char> line) => EpochLine.Parse(file, file.WithoutZeros(line), header.Format);

    /// <summary>Gives the builder the epoch's records. One that is damaged is reported and left out.</summary>
    /// <exception cref="DamageException">It is uncertain which satellite a record belongs to, which costs the whole epoch.</exception>
    public abstract void ReadRecords(int count);
}
