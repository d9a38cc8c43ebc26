using Receiver.Devices.Sources;
using Receiver.Files;

namespace Receiver.Devices.Ublox;

/// <summary>The receiver's own port that we are wired to. The values are the offsets of its keys.</summary>
internal enum UbloxPort : uint
{
    Uart1,
    Uart2,
    Usb,
}

/// <summary>Sets a u-blox F9, F10 or X20 to send raw observations and navigation data, and checks each answer.</summary>
/// <param name="save">Whether the settings should survive a loss of power. Otherwise they go to RAM only.</param>
/// <param name="say">Takes a line for each step.</param>
internal sealed class UbloxSetup(UbxLink link, UbloxPort port, bool save, Action<string> say)
{
    private const byte Ram = UbloxKeys.Ram;
    private const byte BatteryBacked = 2;
    private const byte Flash = 4;
    private const int Attempts = 3;

    private const uint MonRfRateKey = 0x2091035A, SecSigRateKey = 0x20910635, NavStatusRateKey = 0x2091001B;
    private const uint JammingMonitorKey = 0x1041000D;
    private const uint PeriodKey = 0x30210001;
    private const uint MeasurementsPerSolutionKey = 0x30210002;

    /// <summary>A change of signals restarts the receiver's tracking, and it is deaf meanwhile.</summary>
    private static readonly TimeSpan RestartTime = TimeSpan.FromMilliseconds(500);

    /// <summary>Asks the receiver what it is, at each common speed if <paramref name="searchBaud"/> is set.</summary>
    /// <exception cref="InputException">It does not answer, or is too old.</exception>
    public UbloxModel Identify(bool searchBaud)
    {
        foreach (int baud in searchBaud ? BaudSearch.Rates.ToArray() : Enumerable.Repeat(link.Baud, Attempts))
        {
            link.SetBaud(baud);
            if (link.AskVersion() is { } version)
            {
                UbloxModel model = UbloxModel.Parse(version);
                say($"{model.Module}, firmware {model.Firmware}{(port == UbloxPort.Usb ? "" : $", at {baud} baud")}");
                return model.IsTooOld ? throw new InputException($"{model.Module} is older than the F9, F10 and X20 that can be configured") : model;
            }
        }

        throw new InputException(
            $"no u-blox receiver answers on {link.Path} at {(searchBaud ? "any common speed" : $"{link.Baud} baud")}; "
            + "check that its RX pin is wired, and that no other program (araim run, gpsd) has the port");
    }

    /// <exception cref="InputException">The receiver refuses something that integrity needs.</exception>
    public void Apply(UbloxModel model, double? rateHertz)
    {
        SetSignals(SignalPlan.For(model));
        Require(new UbloxSetting("UBX output", (UbloxKeys.UbxOutput(port), 1)));
        if (!Set(new UbloxSetting("RXM-RAWX", (UbloxKeys.RawxRate(port), 1))))
        {
            throw new InputException($"the receiver refuses RXM-RAWX: the {model.Module} gives no raw observations. The F9P, F9T, F10T and X20P do");
        }

        Require(new UbloxSetting("RXM-SFRBX", (UbloxKeys.SfrbxRate(port), 1)));
        SetInterferenceMessages(rateHertz ?? 1);
        if (rateHertz is { } rate)
        {
            Require(new UbloxSetting($"{rate} epochs a second", (PeriodKey, (uint)Math.Round(1000 / rate)), (MeasurementsPerSolutionKey, 1)));
        }
    }

    /// <exception cref="InputException">The receiver is not heard at the new speed.</exception>
    public void ChangeBaud(int baud)
    {
        var setting = new UbloxSetting($"{baud} baud", (UbloxKeys.Baud(port), (uint)baud));

        // The answer to the first message may come at either speed. The second proves the new speed before it is saved.
        if (link.SetValues(Ram, setting.Values) == false)
        {
            throw new InputException($"the receiver refuses {setting.Name}");
        }

        link.SetBaud(baud);
        Require(setting);
    }

    /// <summary>Readies UART1 for a gate: the fix in every epoch, at the gate's speed, and no raw observations to crowd it out.</summary>
    /// <exception cref="InputException">The receiver refuses.</exception>
    public void PrepareGate(int baud) => Require(new UbloxSetting(
        $"NAV-PVT on UART1 at {baud} baud",
        (UbloxKeys.Baud(UbloxPort.Uart1), (uint)baud),
        (UbloxKeys.UbxOutput(UbloxPort.Uart1), 1),
        (UbloxKeys.PvtRate(UbloxPort.Uart1), 1),
        (UbloxKeys.RawxRate(UbloxPort.Uart1), 0),
        (UbloxKeys.SfrbxRate(UbloxPort.Uart1), 0),
        (UbloxKeys.PvtRate(port), 1)));

    /// <summary>About once a second. Older firmware has no SEC-SIG and newer no switch for the monitor, so each may be refused alone.</summary>
    private void SetInterferenceMessages(double rateHertz)
    {
        uint epochs = (uint)Math.Clamp(Math.Round(rateHertz), 1, byte.MaxValue);
        _ = Set(new UbloxSetting("MON-RF (optional)", (MonRfRateKey + (uint)port, epochs)));
        _ = Set(new UbloxSetting("SEC-SIG (optional)", (SecSigRateKey + (uint)port, epochs)));
        _ = Set(new UbloxSetting("NAV-STATUS (optional)", (NavStatusRateKey + (uint)port, epochs)));
        _ = Set(new UbloxSetting("jamming monitor (optional)", (JammingMonitorKey, 1)));
    }

    private void SetSignals(UbloxSetting[][] plan)
    {
        if (plan.Length == 0)
        {
            say("signals: left as they are, since this model is not known");
        }

        // What is tracked in the end is read from the stream, so a refusal here is reported and is not fatal.
        foreach (UbloxSetting[] choices in plan)
        {
            if (Array.Exists(choices, TrySignals))
            {
                link.Listen(RestartTime, _ => false);
            }
        }
    }

    private bool TrySignals(UbloxSetting signals)
    {
        // The override goes first, so that it is in force when the change of signals restarts the tracking.
        if (SignalPlan.EnablesGpsL5(signals))
        {
            _ = Set(SignalPlan.L5HealthOverride);
        }

        return Set(signals);
    }

    private void Require(UbloxSetting setting)
    {
        if (!Set(setting))
        {
            throw new InputException($"the receiver refuses {setting.Name}; this model or firmware does not offer it");
        }
    }

    private bool Set(UbloxSetting setting)
    {
        string? outcome = !save ? (Send(Ram, setting) ? "set" : null)
            : Send(Ram | BatteryBacked | Flash, setting) ? "set and saved"
            : Send(Ram | BatteryBacked, setting) ? "set, and saved only while the backup battery lasts"
            : null;
        say($"{setting.Name}: {outcome ?? "refused"}");
        return outcome is not null;
    }

    private bool Send(byte layers, UbloxSetting setting)
    {
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            if (link.SetValues(layers, setting.Values) is { } accepted)
            {
                return accepted;
            }
        }

        throw new InputException($"the receiver on {link.Path} did not answer the request for {setting.Name}");
    }
}
