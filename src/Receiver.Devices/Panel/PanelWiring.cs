namespace Receiver.Devices.Panel;

/// <summary>What is wired to the board. Pins have their GPIO numbers and are active high. Null means not fitted.</summary>
internal sealed record PanelWiring
{
    public int? GreenPin { get; init; }

    public int? AmberPin { get; init; }

    public int? RedPin { get; init; }

    public int? HeartbeatPin { get; init; }

    /// <summary>An active buzzer, which sounds while its pin is high.</summary>
    public int? BuzzerPin { get; init; }

    /// <summary>A passive buzzer, on this PWM channel.</summary>
    public int? BuzzerPwmChannel { get; init; }

    /// <summary>Null to find the chip of the board's header.</summary>
    public int? BuzzerPwmChip { get; init; }

    /// <summary>Null to find the chip of the board's header.</summary>
    public int? GpioChip { get; init; }

    /// <summary>A 20 by 4 character LCD behind a PCF8574, at this I2C address.</summary>
    public int? LcdAddress { get; init; }

    public int LcdBus { get; init; } = 1;

    public int[] Pins => [.. new[] { GreenPin, AmberPin, RedPin, HeartbeatPin, BuzzerPin }.Where(pin => pin.HasValue).Select(pin => pin!.Value)];

    public bool IsEmpty => Pins.Length == 0 && BuzzerPwmChannel is null && LcdAddress is null;
}
