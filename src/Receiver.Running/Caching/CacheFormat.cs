using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.Caching;

namespace Receiver.Running.Caching;

/// <summary>Why a cache's bytes cannot be used.</summary>
internal enum CacheFault
{
    None,
    Damaged,
    LaterVersion,
}

/// <summary>
/// A snapshot as bytes: a line of text with the version, little-endian doubles, and a CRC-32C of both. One list of fields serves
/// reading and writing. A change to that list needs a new version.
/// </summary>
internal sealed class CacheFormat
{
    public const int Version = 1;

    /// <summary>Several times the largest snapshot.</summary>
    public const int MaxBytes = 1 << 20;

    private const string Name = "araim cache ";

    /// <summary>The order is that of the file.</summary>
    private static readonly NavigationMessage[] Messages =
    [
        NavigationMessage.GpsLnav, NavigationMessage.GpsCnav, NavigationMessage.GalileoInav, NavigationMessage.GalileoFnav,
        NavigationMessage.BeiDou, NavigationMessage.BeiDouCivil, NavigationMessage.Glonass,
    ];

    /// <summary>Writes a value and returns it, or ignores it and returns the next that is read.</summary>
    private readonly Func<double, double> _transfer;

    private CacheFormat(Func<double, double> transfer) => _transfer = transfer;

    public static byte[] Write(Snapshot snapshot)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Encoding.ASCII.GetBytes($"{Name}{Version}\n"));
        new CacheFormat(value =>
        {
            writer.Write(value);
            return value;
        }).Transfer(snapshot);
        writer.Write(Checksum(bytes.ToArray()));
        return bytes.ToArray();
    }

    /// <param name="bytes">The whole file.</param>
    /// <param name="snapshot">Null unless there is no fault.</param>
    public static CacheFault Read(byte[] bytes, out Snapshot? snapshot)
    {
        snapshot = null;
        int start = Array.IndexOf(bytes, (byte)'\n') + 1, end = bytes.Length - sizeof(uint);
        if (start <= Name.Length || !bytes.AsSpan().StartsWith(Encoding.ASCII.GetBytes(Name))
            || !int.TryParse(bytes.AsSpan(Name.Length..(start - 1)), out int version))
        {
            return CacheFault.Damaged;
        }

        if (version != Version || end < start
            || Checksum(bytes.AsSpan(..end)) != BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(end)))
        {
            return version > Version ? CacheFault.LaterVersion : CacheFault.Damaged;
        }

        using var reader = new BinaryReader(new MemoryStream(bytes, start, end - start));
        try
        {
            var read = new Snapshot();
            new CacheFormat(_ => reader.ReadDouble()).Transfer(read);
            snapshot = read;
            return CacheFault.None;
        }
        catch (Exception error) when (error is EndOfStreamException or InvalidDataException)
        {
            return CacheFault.Damaged;
        }
    }

    public static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
        {
            crc = BitOperations.Crc32C(crc, value);
        }

        return ~crc;
    }

    private double Within(double value, double least, double most) =>
        _transfer(value) is var result && result >= least && result <= most ? result : throw new InvalidDataException();

    private int Whole(int value, int least, int most) => (int)Within(value, least, most);

    private int Whole(int value) => Whole(value, int.MinValue, int.MaxValue);

    private double SecondsOfWeek(double value) => Within(value, 0, GpsTime.SecondsPerWeek);

    private GpsTime Time(GpsTime time) => new(Whole(time.Week, 0, Protocols.StreamClock.MaxWeek + 1), SecondsOfWeek(time.SecondsOfWeek));

    private Vector3D Vector(Vector3D vector) => new(_transfer(vector.X), _transfer(vector.Y), _transfer(vector.Z));

    private SatelliteId Satellite(Constellation constellation, SatelliteId satellite) =>
        new(constellation, Whole(satellite.Number, 1, constellation.MaxNumber()));

    private void Number(ref double value) => value = _transfer(value);

    private void Transfer(Snapshot snapshot)
    {
        snapshot.Time = Time(snapshot.Time);
        snapshot.LeapSeconds = Whole(snapshot.LeapSeconds);
        KeptHold[] holds = [.. snapshot.Holds];
        Array.Resize(ref holds, Whole(holds.Length, 0, Snapshot.MaxHolds));
        snapshot.Holds.Clear();
        snapshot.Holds.AddRange(Array.ConvertAll(holds, Hold));
        snapshot.SetCount = Whole(snapshot.SetCount, 0, snapshot.Room.Length);
        foreach (ref KeptEphemeris set in snapshot.Room.AsSpan(0, snapshot.SetCount))
        {
            Transfer(ref set);
        }
    }

    private KeptHold Hold(KeptHold hold) => new(
        (HoldKind)Whole((int)hold.Kind, (int)HoldKind.Satellite, (int)HoldKind.SpoofedConstellation),
        Within(hold.LeftSeconds, 0, double.MaxValue),
        Within(hold.LapseSeconds, 0, double.MaxValue),
        Satellite((Constellation)Whole((int)hold.Satellite.Constellation, 0, Constellations.Count - 1), hold.Satellite))
    {
        Lane = Whole(hold.Lane == PositionMode.Differential ? 1 : 0, 0, 1) == 1 ? PositionMode.Differential : PositionMode.Standalone,
    };

    private void Transfer(ref KeptEphemeris set)
    {
        set.Message = Messages[Whole(Array.IndexOf(Messages, set.Message), 0, Messages.Length - 1)];
        set.HeardSecondsOfWeek = SecondsOfWeek(set.HeardSecondsOfWeek);
        set.CivilHealth = Whole(set.CivilHealth, -1, 7);
        Constellation constellation = set.Message.Sender();
        if (constellation == Constellation.Glonass)
        {
            Transfer(ref set.Glonass);
            return;
        }

        (set.Kepler.Message, set.Kepler.Satellite) = (set.Message, Satellite(constellation, set.Kepler.Satellite));
        Transfer(ref set.Kepler);
        if (constellation == Constellation.Gps)
        {
            (double tgd, double l1, double l2, double l5I, double l5Q) = set.GpsDelays;
            set.GpsDelays = new GpsSignalDelays(_transfer(tgd), _transfer(l1), _transfer(l2), _transfer(l5I), _transfer(l5Q));
        }
        else if (constellation == Constellation.BeiDou)
        {
            (double b2aPilot, double b2aData, double b1CPilot) = set.BeiDouDelays;
            set.BeiDouDelays = new BeiDouSignalDelays(_transfer(b2aPilot), _transfer(b2aData), _transfer(b1CPilot));
        }
    }

    /// <summary>Only healthy sets are kept, so health is not among the fields.</summary>
    private void Transfer(ref KeplerEphemeris set)
    {
        (set.IssueOfData, set.IssueOfClock) = (Whole(set.IssueOfData), Whole(set.IssueOfClock));
        (set.Toc, set.Toe) = (Time(set.Toc), Time(set.Toe));
        Number(ref set.AccuracyMeters);
        Number(ref set.GroupDelay1Seconds);
        Number(ref set.GroupDelay2Seconds);
        Number(ref set.ClockBiasSeconds);
        Number(ref set.ClockDrift);
        Number(ref set.ClockDriftRate);
        Number(ref set.RootSemiMajorAxis);
        Number(ref set.AxisRateMetersPerSecond);
        Number(ref set.Eccentricity);
        Number(ref set.MeanAnomaly);
        Number(ref set.MeanMotionDifference);
        Number(ref set.MeanMotionRate);
        Number(ref set.ArgumentOfPerigee);
        Number(ref set.Inclination);
        Number(ref set.InclinationRate);
        Number(ref set.NodeLongitude);
        Number(ref set.NodeRate);
        Number(ref set.Cuc);
        Number(ref set.Cus);
        Number(ref set.CrcMeters);
        Number(ref set.CrsMeters);
        Number(ref set.Cic);
        Number(ref set.Cis);
    }

    private void Transfer(ref GlonassEphemeris set)
    {
        set.Satellite = Satellite(Constellation.Glonass, set.Satellite);
        (set.Channel, set.DayInFourYears) = (Whole(set.Channel), Whole(set.DayInFourYears));
        set.Tb = Time(set.Tb);
        set.PositionMeters = Vector(set.PositionMeters);
        set.VelocityMetersPerSecond = Vector(set.VelocityMetersPerSecond);
        set.Acceleration = Vector(set.Acceleration);
        Number(ref set.TauSeconds);
        Number(ref set.Gamma);
        Number(ref set.DeltaTauSeconds);
        Number(ref set.AccuracyMeters);
    }
}
