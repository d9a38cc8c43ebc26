using Receiver.Monitor;
using Receiver.Monitor.Differential;

namespace Receiver.Reporting;

internal static class BaseWords
{
    public const string Offset = "the base's own ranges put it metres from its stated position, so that offset is added to the levels; "
        + "survey it, or give --base-accuracy 0 for levels relative to the base";

    public const string NewBase = "the base has stated another position or station number; it is used once its own ranges confirm it";

    /// <summary>Why an epoch is not differential although a base was asked for, which is also the text of a warning; else null.</summary>
    public static string? Obstacle(this BaseState state) => state switch
    {
        BaseState.NoEpochs => "the base has given no observations up to this time; it must send RTCM MSM4 to MSM7, UBX RXM-RAWX or RINEX",
        BaseState.OtherTime => "the base's observations are of another day or time than the rover's",
        BaseState.Stopped => "the base's corrections have stopped",
        BaseState.TooOld => "the base's corrections are over 30 s old",
        BaseState.NoPosition => "the base gives no position; it must send RTCM 1005 or 1006, or give --base-position",
        BaseState.Unconfirmed => "the base has too few satellites with an ephemeris to confirm its position",
        BaseState.WrongPosition => "the base is dropped: its own ranges do not put it at its stated position",
        BaseState.Moved => "the base is dropped: its antenna has moved, or its signals have, and it has stated no new position",
        BaseState.Echo => "the base is refused: it is an echo of the rover's own observations; check where the corrections come from",
        BaseState.Disagrees => "the base is dropped: the differential position disagrees with the standalone one",
        BaseState.TooFar => "the base is dropped: it is too far away (over 50 km, or 10 km with one frequency)",
        BaseState.SteepGradient => "the base is dropped: the ionosphere differs too much between it and the rover",
        BaseState.NoRover => "the rover has no position from which to use the base",
        BaseState.Alert => "the differential ranges hold a fault that cannot be excluded",
        BaseState.Weak => "the rover and the base share too few satellites for a differential level, or for a better one",
        BaseState.StandaloneAlert => "the standalone ranges are in alert, so nothing checks the differential position",
        _ => null,
    };
}
