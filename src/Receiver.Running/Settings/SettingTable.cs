using Receiver.Devices;
using Receiver.Devices.Base;
using Receiver.Devices.Panel;
using Receiver.Files;
using Receiver.Monitor;
using Receiver.Monitor.Models;
using Receiver.Reporting.Encoders;
using Receiver.Running.Base;
using Receiver.Running.Live;
using Receiver.Running.Programs;

namespace Receiver.Running.Settings;

/// <summary>Every setting, once. The help, the command line and the settings file are all made from these lists.</summary>
internal static class SettingTable
{
    private const double MaxLimitMeters = 100_000;

    /// <summary>An argument on the command line, and a key in the file.</summary>
    public static Setting Source { get; } = new(
        "source", "SOURCE", "A serial device, tcp://HOST:PORT, a file (UBX, RTCM 3 or RINEX; also compressed) or - for standard input. Several files are read in turn, and navigation files among them are recognised.",
        (s, v) => s with { Sources = [.. s.Sources, NetworkAddress.Parse(v.Text, "tcp") is null ? v.Path() : v.Text] }, Repeats: true);

    public static Setting[] Integrity { get; } =
    [
        Monitor("operation", string.Join('|', BuiltInModels.Operations.Select(known => known.Name)),
            "The operation whose risk budgets and alert limits apply [lpv200].",
            (o, v) => o with { Operation = v.OneOf(BuiltInModels.Operations) }),
        Monitor("model", "FILE", "Your own limits, risk budgets, and receiver noise and multipath; the command 'model' prints one to edit.",
            (o, v) => o with { Model = Load(MonitorModel.Load, v) }),
        Monitor("hal", "METRES", "Horizontal alert limit, in place of the operation's.",
            (o, v) => o with { HorizontalAlertLimitMeters = v.Number(0.01, MaxLimitMeters) }),
        Monitor("val", "METRES", "Vertical alert limit, in place of the operation's.",
            (o, v) => o with { VerticalAlertLimitMeters = v.Number(0.01, MaxLimitMeters) }),
        Monitor("isd", "NAME|FILE", "Integrity support data: measured, standard, nominal or a file [measured].",
            (o, v) => o with { SupportData = SupportData(v) }),
        Monitor("overbound", "pgo|gaussian", "The shape of the bound on satellite errors [pgo].",
            (o, v) => o with { Overbound = v.OneOf(("pgo", Overbound.Pgo), ("gaussian", Overbound.Gaussian)) }),
        new("position", "araim|receiver", "Whose position the records, their levels and the outputs describe [araim].", (s, v) => s with
        {
            Monitor = s.Monitor with { Position = v.OneOf(("araim", PositionSource.Araim), ("receiver", PositionSource.Receiver)) },
            HasChosenPosition = true,
        }),
        Monitor("algorithm", "region|tuned|baseline", "Levels from measured separations, from thresholds, or as published "
            + "[region; tuned under lpv200].", (o, v) => o with { Algorithm = v.OneOf(AlgorithmOption.Names) }),
        Monitor("environment", "ground|airborne", "Where the antenna is, which sets the multipath bound [ground].",
            (o, v) => o with { Environment = v.OneOf(BuiltInModels.Environments) }),
        Monitor("constellations", "G,E,C,R", "By letter, or by name: gps, galileo, beidou, glonass [all four].",
            (o, v) => o with { Constellations = Gnss.Constellations.ToLetters(v.Text) }),
        Monitor("carrier", null, "With a base, try for levels of centimetres from carriers whose integers are proved.",
            (o, v) => o with { Carrier = v.Flag() }),
        Monitor("no-forecast", null, "Skip the levels that an exclusion would leave.", (o, v) => o with { Forecast = !v.Flag() }),
        Monitor("optimal-estimator", null, "Trade vertical accuracy for a lower VPL while that is over its limit.",
            (o, v) => o with { OptimalEstimator = v.Flag() }),
        Monitor("pair", "G:L1/L5", "A constellation's signal pair [the one most satellites have].",
            (o, v) => o with { Pairs = [.. o.Pairs, .. v.Words()] }, repeats: true),
        Monitor("ban", "E14,E18", "Satellites never to use.", (o, v) => o with { BannedSatellites = [.. o.BannedSatellites, .. v.Words()] },
            repeats: true),
        Monitor("mask", "DEGREES", "The least elevation [5].", (o, v) => o with { ElevationMaskDegrees = v.Number(0, 89) }),
        Monitor("hold", "SECONDS", "How long an excluded satellite must pass the tests to return [10 to 600, by how it failed].",
            (o, v) => o with { ExclusionHold = TimeSpan.FromSeconds(v.Number(0, 86_400)) }),
        Monitor("on-spoofing", "alert|warn", "Whether evidence of spoofing makes the status alert, or is only reported [alert].",
            (o, v) => o with { OnSpoofing = v.OneOf(("alert", SpoofingResponse.Alert), ("warn", SpoofingResponse.Warn)) }),
        Monitor("spoofing-hold", "SECONDS", "How long that evidence counts after it was last seen [3600].",
            (o, v) => o with { SpoofingHold = TimeSpan.FromSeconds(v.Number(0, 1e9)) }),
    ];

    public static Setting[] Input { get; } =
    [
        Monitor("date", "YYYY-MM-DD", "The day of a log that has no full week number.", (o, v) => o with { Date = v.Date() }),
        new("nav", "FILE", "RINEX navigation data. May be repeated.", (s, v) => s with { NavigationFiles = [.. s.NavigationFiles, v.Path()] },
            Repeats: true),
        new("baud", "RATE", "The speed of the serial line [auto].", (s, v) => s with { Baud = v.Is("auto") ? null : v.Baud() }),
    ];

    public static Setting[] Base { get; } =
    [
        new("base", "SOURCE", "A base station: a file, /dev/tty...[@BAUD], tcp://HOST:PORT, "
            + "ntrip[s]://USER:PASSWORD@HOST:PORT/MOUNT, mavlink:PORT[@BAUD] or gate. Files may be repeated.",
            (s, v) => s with { BaseSources = [.. s.BaseSources, BaseSource(v)], Monitor = s.Monitor with { Base = s.Monitor.Base ?? new() } }, Repeats: true),
        Monitor("base-position", "X,Y,Z", "Its antenna, Earth-fixed in metres or as latitude,longitude,height [RTCM 1005, or the RINEX header].",
            (o, v) => o with { Base = (o.Base ?? new()) with { PositionMeters = v.Position() } }),
        Monitor("base-accuracy", "METRES",
            "How wrong that position may be; the levels add this or the offset that is found. 0 gives levels relative to the base.",
            (o, v) => o with { Base = (o.Base ?? new()) with { AccuracyMeters = v.Number(0, 1000) } }),
    ];

    public static Setting[] Gate { get; } =
    [
        new("gate-receiver", "PORT[@BAUD]",
            "The receiver's line to be relayed to an autopilot, with its fix only while available [230400 baud].",
            (s, v) => s with { GateReceiver = PortSpec.Parse(v) }),
        new("gate-autopilot", "PORT[@BAUD]", "The autopilot's GPS port. The two imply --position receiver and --fix-when available.",
            (s, v) => s with { GateAutopilot = PortSpec.Parse(v) }),
        new("correct-receiver", null, "Also write a live base's RTCM to the receiver.", (s, v) => s with { CorrectsReceiver = v.Flag() }),
    ];

    public static Setting[] Watchdog { get; } =
    [
        new("live", null, "Treat a pipe as a receiver: late epochs are stale, and no output is waited for.", (s, v) => s with { Live = v.Flag() }),
        new("stale-after", "SECONDS", "The age at which an epoch of a live source expires [2.5].",
            (s, v) => s with { StaleAfter = TimeSpan.FromSeconds(v.Number(0.2, 120)) }),
    ];

    public static Setting[] Output { get; } =
    [
        new("format", "FORMAT", "Of standard output: table, jsonl, csv, nmea, nmea-px4, mavlink, view or none [table or view on a terminal, else jsonl].",
            (s, v) => s with { Format = FormatOf(v) }),
        new("output", "FORMAT:DEST", "One more output, to a file, /dev/tty...@BAUD, udp://HOST:PORT or tcp://HOST:PORT (listens). May be repeated.",
            (s, v) => s with { Outputs = [.. s.Outputs, OutputSpec.Parse(v)] }, Repeats: true),
        new("cases", "FILE", "Also write each epoch that has levels as a case for 'araim evaluate'.",
            (s, v) => s with { CasesFile = v.Text == "-" ? throw new FormatException("must be a file") : v.Path() }),
        new("fix-when", "protected|available", "When NMEA and MAVLink show a fix: if it has levels, or only if they meet the limits [protected].",
            (s, v) => s with { FixWhen = v.OneOf(("protected", FixRule.Protected), ("available", FixRule.Available)) }),
        new("mavlink-system", "ID", "The MAVLink system id [1].", (s, v) => s with { MavlinkSystem = (byte)v.Whole(1, 255) }),
        new("mavlink-gps-id", "N", "The autopilot's GPS instance, from 0 [0].", (s, v) => s with { MavlinkGpsId = (byte)v.Whole(0, 255) }),
        new("record", "FOLDER", "Keep the raw stream there, in files that replay to the same records.", (s, v) => s with { RecordFolder = v.Path() }),
        new("record-size", "MB", "The size of each of those files [64].", (s, v) => s with { RecordFileBytes = (long)(v.Number(0.001, 4000) * 1e6) }),
        new("record-files", "COUNT", "Delete the folder's oldest recordings to keep this many [never delete].",
            (s, v) => s with { RecordFiles = v.Whole(2, 100_000) }),
        Panel("green-pin", "GPIO", "LED: available.", (p, v) => p with { GreenPin = v.Pin() }),
        Panel("amber-pin", "GPIO", "LED: a satellite is excluded, there is interference, or the position does not meet the operation.",
            (p, v) => p with { AmberPin = v.Pin() }),
        Panel("red-pin", "GPIO", "LED: alert, stale or no fix.", (p, v) => p with { RedPin = v.Pin() }),
        Panel("heartbeat-pin", "GPIO", "Toggles only while fresh epochs are available.", (p, v) => p with { HeartbeatPin = v.Pin() }),
        Panel("buzzer-pin", "GPIO", "An active buzzer.", (p, v) => p with { BuzzerPin = v.Pin() }),
        Panel("buzzer-pwm", "CHANNEL", "A passive buzzer on a hardware PWM channel.", (p, v) => p with { BuzzerPwmChannel = v.Whole(0, 15) }),
        Panel("buzzer-pwm-chip", "NUMBER", "Its chip under /sys/class/pwm [the header's on a Pi 5, else 0].",
            (p, v) => p with { BuzzerPwmChip = v.Whole(0, 255) }),
        Panel("gpio-chip", "NUMBER", "The /dev/gpiochip of the pins [the header's on a Pi, else 0].", (p, v) => p with { GpioChip = v.Whole(0, 255) }),
        Panel("lcd-address", "0x27", "The I2C address of a 20x4 character LCD.", (p, v) => p with { LcdAddress = v.Whole(3, 119) }),
        Panel("lcd-bus", "NUMBER", "Its I2C bus [1].", (p, v) => p with { LcdBus = v.Whole(0, 255) }),
        new("timing", null, "Add the time and the memory that the epochs took to the summary.", (s, v) => s with { Timing = v.Flag() }),
    ];

    public static Setting Cache { get; } = new(
        "cache", "FOLDER", "Keep ephemerides, holds and evidence of spoofing there, so that a restart has levels at once [off].",
        (s, v) => s with { CacheFolder = v.Path() });

    public static Setting[] All { get; } = [Source, .. Integrity, .. Input, Cache, .. Base, .. Gate, .. Watchdog, .. Output];

    private static Setting Monitor(string name, string? placeholder, string help, Func<MonitorOptions, SettingValue, MonitorOptions> apply, bool repeats = false) =>
        new(name, placeholder, help, (s, v) => s with { Monitor = Checked(apply(s.Monitor, v)) }, repeats);

    private static Setting Panel(string name, string placeholder, string help, Func<PanelWiring, SettingValue, PanelWiring> apply) =>
        new(name, placeholder, help, (s, v) => s with { Panel = Checked(apply(s.Panel, v)) });

    /// <summary>Checking after each setting lets the message name the one at fault, and its line.</summary>
    private static MonitorOptions Checked(MonitorOptions options) =>
        options.Problem() is { } problem ? throw new FormatException($"is refused: {problem}") : options;

    private static PanelWiring Checked(PanelWiring wiring) =>
        new HashSet<int>(wiring.Pins).Count == wiring.Pins.Length ? wiring : throw new FormatException("is a pin that already has another use");

    private static string BaseSource(SettingValue value)
    {
        if (value.Is(BaseSetup.Gate))
        {
            return BaseSetup.Gate;
        }

        if (value.Text.StartsWith(BaseSetup.Mavlink, StringComparison.OrdinalIgnoreCase))
        {
            return $"{BaseSetup.Mavlink}{PortSpec.Parse(value with { Text = value.Text[BaseSetup.Mavlink.Length..] })}";
        }

        if (NtripAddress.Parse(value.Text) is not null || NetworkAddress.Parse(value.Text, "tcp") is not null)
        {
            return value.Text;
        }

        return value.Text.Contains("://", StringComparison.Ordinal) || (Passwords.HideInValue(value.Text) != value.Text && !Path.Exists(value.Path()))
            ? throw new FormatException("must be a file, a serial port, or an address that starts with tcp://, ntrip:// or ntrips://")
            : value.Path();
    }

    private static OutputFormat FormatOf(SettingValue value) => value.OneOf(
        ("table", OutputFormat.Table), ("jsonl", OutputFormat.Jsonl), ("csv", OutputFormat.Csv), ("nmea", OutputFormat.Nmea),
        ("nmea-px4", OutputFormat.NmeaPx4), ("mavlink", OutputFormat.Mavlink), ("view", OutputFormat.View), ("none", OutputFormat.None));

    private static IntegritySupportData SupportData(SettingValue value) =>
        IntegritySupportData.Named(value.Text) ?? (Path.Exists(value.Path())
        ? Load(IntegritySupportData.Load, value)
        : throw new FormatException("must be measured, standard, nominal or an ISD file, and there is no such file"));

    private static T Load<T>(Func<string, T> load, SettingValue value)
    {
        try
        {
            return load(value.Path());
        }
        catch (InputException error)
        {
            throw new FormatException($"is refused: {error.Message}", error);
        }
    }
}
