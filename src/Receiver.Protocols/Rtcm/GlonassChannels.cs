using Receiver.Gnss;

namespace Receiver.Protocols.Rtcm;

/// <summary>The frequency channel of each GLONASS slot. MSM4 and MSM6 omit it, so it is remembered from other messages.</summary>
internal sealed class GlonassChannels
{
    private readonly sbyte?[] _channels = new sbyte?[SatelliteId.PerConstellation];

    /// <summary>Zero for the other constellations; null while a GLONASS channel is unknown.</summary>
    public sbyte? Of(SatelliteId satellite) => satellite.Constellation == Constellation.Glonass ? _channels[satellite.Number] : 0;

    /// <summary>Values that stand for "unknown" change nothing.</summary>
    public void Learn(int slot, int channel)
    {
        if (channel is >= GlonassEphemeris.MinChannel and <= GlonassEphemeris.MaxChannel && slot < _channels.Length)
        {
            _channels[slot] = (sbyte)channel;
        }
    }
}
