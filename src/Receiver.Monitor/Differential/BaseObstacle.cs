namespace Receiver.Monitor.Differential;

/// <summary>Why an epoch is not differential although a base was asked for. Each is also the text of its warning.</summary>
internal static class BaseObstacle
{
    public const string NoEpochs = "the base has given no observations up to this time; it must send RTCM MSM4 to MSM7, UBX RXM-RAWX or RINEX";
    public const string OtherTime = "the base's observations are of another day or time than the rover's";
    public const string Stopped = "the base's corrections have stopped";
    public const string TooOld = "the base's corrections are over 30 s old";
    public const string NoPosition = "the base gives no position; it must send RTCM 1005 or 1006, or give --base-position";
    public const string Unconfirmed = "the base has too few satellites with an ephemeris to confirm its position";
    public const string WrongPosition = "the base is dropped: its own ranges do not put it at its stated position";
    public const string Moved = "the base is dropped: its antenna has moved";
    public const string OtherPosition = "the base is dropped: it has moved its stated position";
    public const string OtherStation = "the base is dropped: it has changed its station number";
    public const string Disagrees = "the base is dropped: the differential position disagrees with the standalone one";
    public const string TooFar = "the base is dropped: it is too far away (over 50 km, or 10 km with one frequency)";
    public const string SteepGradient = "the base is dropped: the ionosphere differs too much between it and the rover";
    public const string NoRover = "the rover has no position from which to use the base";
    public const string Alert = "the differential ranges hold a fault that cannot be excluded";
    public const string Weak = "the rover and the base share too few satellites for a differential level, or for a better one";
    public const string StandaloneAlert = "the standalone ranges are in alert, so nothing checks the differential position";

    /// <summary>These are usual for a while after a start, and are told only if they last.</summary>
    public static bool MayPass(string obstacle) => obstacle is NoEpochs or NoPosition or Unconfirmed or NoRover or Weak;
}
