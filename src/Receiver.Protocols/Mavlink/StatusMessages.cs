using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Receiver.Protocols.Mavlink;

/// <summary>MAV_STATE.</summary>
internal enum SystemState : byte
{
    Standby = 3,
    Active = 4,
    Critical = 5,
}

/// <summary>MAV_SEVERITY.</summary>
internal enum Severity : byte
{
    Critical = 2,
    Warning = 4,
    Notice = 5,
    Info = 6,
}

/// <summary>HEARTBEAT.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct Heartbeat : IMavlinkMessage
{
    private const byte GpsType = 41;
    private const byte NotAnAutopilot = 8;
    private const byte CurrentVersion = 3;

    public uint CustomMode;
    public byte Type;
    public byte Autopilot;
    public byte BaseMode;
    public SystemState State;
    public byte Version;

    public static int Id => 0;

    public static byte CrcExtra => 50;

    public static Heartbeat OfGps(SystemState state) => new() { Type = GpsType, Autopilot = NotAnAutopilot, State = state, Version = CurrentVersion };
}

/// <summary>NAMED_VALUE_FLOAT.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct NamedValueFloat : IMavlinkMessage
{
    public uint MillisecondsSinceBoot;
    public float Value;
    public NameField Name;

    public NamedValueFloat(uint millisecondsSinceBoot, ReadOnlySpan<byte> name, float value)
    {
        (MillisecondsSinceBoot, Value) = (millisecondsSinceBoot, value);
        name.CopyTo(Name);
    }

    public static int Id => 251;

    public static byte CrcExtra => 170;

    [InlineArray(10)]
    public struct NameField
    {
        private byte _first;
    }
}

/// <summary>STATUSTEXT in one piece, so a longer text is cut.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct StatusText : IMavlinkMessage
{
    private const int MaxLength = 50;

    public Severity Severity;
    public TextField Text;

    public StatusText(Severity severity, ReadOnlySpan<byte> text)
    {
        Severity = severity;
        text[..Math.Min(text.Length, MaxLength)].CopyTo(Text);
    }

    public static int Id => 253;

    public static byte CrcExtra => 83;

    [InlineArray(MaxLength)]
    public struct TextField
    {
        private byte _first;
    }
}
