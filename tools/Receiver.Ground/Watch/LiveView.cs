using System.Text.Json.Nodes;
using Receiver.Files;
using Receiver.Ground.Pages;
using Receiver.Ground.Report;
using Receiver.Monitor;
using Receiver.Reporting.Encoders;

namespace Receiver.Ground.Watch;

/// <summary>The present state in the words that the page shows. The page only places them, as text.</summary>
internal static class LiveView
{
    private const int MaxTextLength = 300, MaxSatellites = 200;

    public static string Shown(string text) =>
        InputException.Printable(Passwords.Hide(text) is var hidden && hidden.Length > MaxTextLength
            ? $"{hidden[..MaxTextLength]}..." : hidden);

    public static JsonObject Of(Trouble trouble) => new()
    {
        ["status"] = EpochStatus.Stale.Name(),
        ["available"] = false,
        ["word"] = Standing.Stale.Name,
        ["meaning"] = trouble.Meaning,
        ["next"] = trouble.NextStep,
    };

    public static JsonObject Of(LoggedRecord record)
    {
        LoggedEpoch epoch = record.Epoch;
        (bool mayFly, string word, string meaning, string? next) = Headline(record);
        return new JsonObject
        {
            ["status"] = epoch.Status.Name(),
            ["available"] = mayFly,
            ["word"] = word,
            ["meaning"] = meaning,
            ["next"] = next,
            ["reason"] = record.Reason is null ? null : Shown(record.Reason),
            ["tow"] = ResultFormat.Finite(epoch.TimeOfWeekSeconds),
            ["hpl"] = Level(epoch.IsProtected ? epoch.HplMeters : double.NaN, record.LimitsMeters.Horizontal),
            ["vpl"] = Level(epoch.IsProtected ? epoch.VplMeters : double.NaN, record.LimitsMeters.Vertical),
            ["facts"] = epoch.Status == EpochStatus.Stale ? null : Facts(record),
            ["satellites"] = ResultFormat.List(record.Satellites.Take(MaxSatellites).Select(Satellite)),
        };
    }

    /// <summary>A sound position is of no use to a vehicle whose gate does not deliver it.</summary>
    private static (bool MayFly, string Word, string Meaning, string? Next) Headline(LoggedRecord record)
    {
        Standing standing = Standing.Of(record.Epoch);
        if (!record.Epoch.Available)
        {
            Advice advice = Advice.For(record.Reason)
                ?? new(standing.Meaning, "Do not rely on the position. 'araim check' tests the installation.");
            return (false, standing.Name, advice.Meaning, advice.NextStep);
        }

        return record.GateCause is { } cause
            ? (false, "gate shut", Shown($"The autopilot gets no fix: {cause}."), "Check the gate's wiring, then run 'araim check'.")
            : (true, record.Epoch.Status.Name(), standing.Meaning, null);
    }

    private static JsonObject Level(double meters, double limitMeters) => new()
    {
        ["text"] = double.IsNaN(meters) ? "none" : Lengths.Level(meters),
        ["limit"] = double.IsNaN(limitMeters) ? "no limit is set"
            : $"{(meters > limitMeters ? "OVER the" : meters <= limitMeters ? "within the" : "the")} limit"
                + $" {(double.IsNaN(meters) ? "is" : "of")} {limitMeters} m",
        ["share"] = ResultFormat.Finite(meters / limitMeters),
    };

    private static JsonObject Satellite(LoggedSatellite satellite) => new()
    {
        ["id"] = satellite.Id,
        ["use"] = satellite.Use switch { SatelliteUse.Used => "used", SatelliteUse.Excluded => "excluded", _ => "rejected" },
        ["why"] = Shown(satellite.Rejection),
        ["azimuth"] = ResultFormat.Finite(satellite.AzimuthDegrees),
        ["elevation"] = ResultFormat.Finite(satellite.ElevationDegrees),
    };

    private static JsonObject Facts(LoggedRecord record) => new()
    {
        ["solution"] = Tile(Solution(record)),
        ["base"] = Tile(Base(record.Epoch)),
        ["fix"] = Tile(Fix(record)),
        ["gate"] = Tile(Gate(record)),
        ["interference"] = Tile(Interference(record)),
    };

    private static JsonArray Tile((string Value, string Meaning) fact) => new(Shown(fact.Value), Shown(fact.Meaning));

    private static (string, string) Solution(LoggedRecord record) => (record.Mode ?? "standalone", record switch
    {
        { CarrierReason: { } obstacle } => $"No carrier solution: {obstacle}.",
        { Mode: "carrier" } => "From the carrier phase, relative to the base.",
        { Mode: "differential" } => "Corrected by the base, and relative to its stated position.",
        _ => "From the satellites alone.",
    });

    private static (string, string) Base(in LoggedEpoch epoch)
    {
        string distance = float.IsFinite(epoch.BaselineMeters) ? $" It is {Lengths.Text(epoch.BaselineMeters)} away." : "";
        string use = epoch.Has(Conditions.Differential | Conditions.Carrier) ? "in use" : "not in use";
        return float.IsFinite(epoch.BaseAgeSeconds)
            ? (use, $"Its corrections are {epoch.BaseAgeSeconds:F1} s old.{distance}")
            : ("none", "No corrections are in force.");
    }

    private static (string, string) Fix(LoggedRecord record)
    {
        string kind = record.ReceiverFix switch { null => "not sent", "float" or "fixed" => $"RTK {record.ReceiverFix}", var other => other };
        string offset = double.IsFinite(record.ReceiverOffsetMeters)
            ? $"It is {Lengths.Text(record.ReceiverOffsetMeters)} from araim's position. " : "";
        string whose = record.Epoch.Has(Conditions.ReceiversPosition) ? "The levels are for this fix." : "The levels are for araim's position.";
        return (kind, offset + whose);
    }

    private static (string, string) Gate(LoggedRecord record) => record switch
    {
        { Gate: null } => ("none", "No gate stands between the receiver and an autopilot."),
        { GateCause: { } cause } => ("SHUT", $"The autopilot gets no fix: {cause}."),
        _ => ("passing", "What the receiver says is sent on to the autopilot."),
    };

    private static (string, string) Interference(LoggedRecord record)
    {
        LoggedEpoch epoch = record.Epoch;
        string flags = (epoch.Has(Conditions.ReceiverFlagsJamming), epoch.Has(Conditions.ReceiverFlagsSpoofing)) switch
        {
            (true, true) => " The receiver itself reports jamming and spoofing.",
            (true, false) => " The receiver itself reports jamming.",
            (false, true) => " The receiver itself reports spoofing.",
            _ => "",
        };
        return epoch.Has(Conditions.Spoofing) ? ("SPOOFING", $"No level covers false signals.{flags}")
            : epoch.Has(Conditions.Jamming) ? ("JAMMING", $"The signals have weakened together.{flags}")
            : !record.TellsOfInterference ? ("unknown", "These records do not say.")
            : (flags.Length > 0 ? "SUSPECTED" : "none seen", $"araim finds no sign of jamming or spoofing.{flags}");
    }
}
