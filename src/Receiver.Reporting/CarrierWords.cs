using Receiver.Monitor.Carrier;

namespace Receiver.Reporting;

internal static class CarrierWords
{
    /// <summary>Why an epoch has no carrier level although one was asked for, which is also the text of a warning; else null.</summary>
    /// <remarks>They hold no comma and no quote, so that a CSV takes them as they are.</remarks>
    public static string? Obstacle(this CarrierState state) => state switch
    {
        CarrierState.NoBase => "--carrier needs a base station; give one with --base",
        CarrierState.NoDifferential => "the carriers wait for a differential solution",
        CarrierState.TooFar => "the base is over 10 km away; carriers serve within two or three",
        CarrierState.BaseMoved => "the base's antenna has moved; carriers wait until it states a new position or araim starts anew",
        CarrierState.BaseTooLate => "the base's carriers are over 10 s old; it should send every second",
        CarrierState.NoBaseCarriers => "the base sends no carrier phases; it must send RTCM MSM4 to MSM7 or UBX RXM-RAWX",
        CarrierState.NoRoverCarriers => "the rover gives no carrier phases whose half cycles are resolved",
        CarrierState.TooFewCarriers => "too few strong carriers are tracked at both ends for a proof; both need an open sky",
        CarrierState.Proving => "a proof of the integers is under way",
        CarrierState.RivalsTooNear =>
            "other integers fit nearly as well; more satellites or a second frequency or a nearer base would help",
        CarrierState.Misfit => "the carriers fit no integers well enough; reflections or the ionosphere or a faulty satellite do that",
        CarrierState.SearchLimit => "the search for the integers reached its limit; the codes are too noisy to guide it",
        CarrierState.Slipped => "several carriers slipped at once without a flag and the integers were dropped",
        CarrierState.BaseChanged => "the base changed or its antenna was bumped and the integers were dropped",
        CarrierState.Alert => "a fault could not be excluded and the integers were dropped",
        CarrierState.Disagrees => "the integers disagreed with the codes or with a later proof and were dropped",
        CarrierState.Expired => "the integers were not proved again in time and were dropped",
        CarrierState.Weak => "the proved carriers that are left give no level or no better one",
        _ => null,
    };
}
