using System.Device.I2c;
using Iot.Device.CharacterLcd;

namespace Receiver.Devices.Panel;

/// <summary>A 20 by 4 character LCD behind a PCF8574. Only the rows that change are written.</summary>
internal sealed class LcdPart(int address, Func<I2cDevice> openBus) : PanelPart($"lcd-address 0x{address:X2}")
{
    private readonly char[] _shown = new char[PanelState.Rows * PanelState.Columns];
    private I2cDevice? _bus;
    private Lcd2004? _lcd;

    /// <summary>A stuck I2C bus holds each write for a second.</summary>
    public override bool IsSlow => true;

    protected override string Advice => "the LCD needs I2C enabled and the i2c group; i2cdetect shows its address";

    protected override void Open()
    {
        Array.Clear(_shown);
        _bus = openBus();
        _lcd = new Lcd2004(_bus, uses8Bit: false);
    }

    protected override void Show(in PanelFrame frame)
    {
        Span<char> text = stackalloc char[PanelState.Columns];
        for (int row = 0; row < PanelState.Rows; row++)
        {
            frame.State.WriteRow(row, text);
            Span<char> shown = _shown.AsSpan(row * PanelState.Columns, PanelState.Columns);
            if (!text.SequenceEqual(shown))
            {
                _lcd!.SetCursorPosition(0, row);
                _lcd.Write(text);
                text.CopyTo(shown);
            }
        }
    }

    protected override void Close()
    {
        using I2cDevice? bus = _bus;
        using Lcd2004? lcd = _lcd;
        (_bus, _lcd) = (null, null);
    }
}
