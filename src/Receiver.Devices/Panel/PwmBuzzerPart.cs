using Iot.Device.Buzzer;

namespace Receiver.Devices.Panel;

/// <summary>A passive buzzer on a hardware PWM channel.</summary>
/// <param name="chip">Null to find the chip of the board's header.</param>
internal sealed class PwmBuzzerPart(int? chip, int channel) : PanelPart($"buzzer-pwm {channel}")
{
    private const double ToneHertz = 2400;
    private const string ChipPrefix = "/sys/class/pwm/pwmchip";

    /// <summary>The Pi 5's PWM device for the header. Its chip number depends on the kernel, and another chip drives the fan.</summary>
    private const string Pi5HeaderDevice = "1f00098000.pwm";

    private const int MostChips = 32;

    private Buzzer? _buzzer;
    private bool _sounding;

    protected override string Advice => "PWM needs its overlay in config.txt; buzzer-pwm-chip chooses another chip";

    protected override void Open() => (_buzzer, _sounding) = (new Buzzer(chip ?? HeaderChip(), channel), false);

    protected override void Show(in PanelFrame frame)
    {
        if (frame.Sound && !_sounding)
        {
            _buzzer!.StartPlaying(ToneHertz);
        }
        else if (_sounding && !frame.Sound)
        {
            _buzzer!.StopPlaying();
        }

        _sounding = frame.Sound;
    }

    protected override void Close()
    {
        Buzzer? buzzer = _buzzer;
        _buzzer = null;
        buzzer?.Dispose();
    }

    private static int HeaderChip() => Enumerable.Range(0, MostChips)
        .FirstOrDefault(number => new FileInfo($"{ChipPrefix}{number}").LinkTarget?.Contains(Pi5HeaderDevice, StringComparison.Ordinal) == true);
}
