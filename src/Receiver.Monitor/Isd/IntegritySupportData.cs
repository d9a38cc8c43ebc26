using Receiver.Files;
using Receiver.Integrity;

namespace Receiver.Monitor;

/// <summary>Values that replace those of the base data, for a constellation or one satellite. Null keeps the base value.</summary>
internal sealed record IsdValues
{
    public double? SigmaUraMeters { get; init; }

    public double? SigmaUreMeters { get; init; }

    public double? NominalBiasMeters { get; init; }

    public double? SatelliteFaultProbability { get; init; }

    public double? SatelliteFaultHours { get; init; }

    /// <summary>For constellations only.</summary>
    public double? ConstellationFaultProbability { get; init; }

    /// <summary>For constellations only.</summary>
    public double? ConstellationFaultHours { get; init; }

    public PgoParameters? Pgo { get; init; }
}

internal enum IsdBase
{
    Standard,
    Measured,
    Nominal,
}

/// <summary>Integrity support data (ISD): the error bounds and fault rates that the protection levels assume.</summary>
public sealed class IntegritySupportData
{
    internal IntegritySupportData(
        IsdBase basis,
        IReadOnlyDictionary<char, IsdValues>? constellations = null,
        IReadOnlyDictionary<string, IsdValues>? satellites = null)
    {
        Base = basis;
        Constellations = constellations ?? new Dictionary<char, IsdValues>();
        Satellites = satellites ?? new Dictionary<string, IsdValues>();
    }

    /// <summary>The standard data, with each vehicle's own bound where one was measured.</summary>
    public static IntegritySupportData Measured { get; } = new(IsdBase.Measured);

    /// <summary>The defaults of the draft ICAO standard.</summary>
    public static IntegritySupportData Standard { get; } = new(IsdBase.Standard);

    /// <summary>Optimistic values for studies (Zhai 2018, Table 2.3).</summary>
    public static IntegritySupportData Nominal { get; } = new(IsdBase.Nominal);

    internal IsdBase Base { get; }

    /// <summary>The least tail probability that the samples behind a file vouch for; null if it does not say.</summary>
    internal double? SampleReach { get; init; }

    /// <summary>Null for the built-in names of the measured vehicles.</summary>
    internal VehicleNames? Vehicles { get; init; }

    /// <summary>Null unless it was read from a file.</summary>
    internal SourceFile? Source { get; init; }

    /// <summary>The constellations' letters and the satellites' names that have values of their own.</summary>
    internal IEnumerable<string> Names => Constellations.Keys.Select(letter => $"{letter}").Concat(Satellites.Keys);

    /// <summary>What its user must hear; null if nothing.</summary>
    internal string? Warning => SampleReach > IsdFile.MaxCredibleReach
        ? "the ISD file was made from too few samples to show rare large errors, so the levels may be too low; use years of data, or --isd measured"
        : null;

    /// <summary>By constellation letter.</summary>
    internal IReadOnlyDictionary<char, IsdValues> Constellations { get; }

    /// <summary>By satellite name, such as "G05". These win over the constellation's values.</summary>
    internal IReadOnlyDictionary<string, IsdValues> Satellites { get; }

    /// <summary>Reads an ISD file (TOML).</summary>
    /// <exception cref="IOException">The file cannot be read, or holds an unknown key or an impossible value. The message names the line.</exception>
    public static IntegritySupportData Load(string path) => IsdFile.Read(path);

    internal IsdValues ValuesOf(string name) =>
        (name is [char letter] ? Constellations.GetValueOrDefault(letter) : Satellites.GetValueOrDefault(name)) ?? new IsdValues();

    /// <summary>The same data with other values for one constellation's letter or satellite's name.</summary>
    internal IntegritySupportData With(string name, IsdValues values) => name is [char letter]
        ? new(Base, new Dictionary<char, IsdValues>(Constellations) { [letter] = values }, Satellites) { Vehicles = Vehicles }
        : new(Base, Constellations, new Dictionary<string, IsdValues>(Satellites) { [name] = values }) { Vehicles = Vehicles };

    /// <summary>The built-in data of this name; null if there is none.</summary>
    internal static IntegritySupportData? Named(string name) =>
        name.Trim().ToLowerInvariant() switch { "measured" => Measured, "standard" => Standard, "nominal" => Nominal, _ => null };
}
