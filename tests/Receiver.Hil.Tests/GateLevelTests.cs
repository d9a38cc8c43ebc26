using Receiver.Hil.Campaign;

namespace Receiver.Hil.Tests;

public sealed class GateLevelTests
{
    /// <summary>The height is 64 m wrong, and lost bytes leave a sentence without a height as the last of an epoch.</summary>
    [Fact]
    public void A_message_without_a_height_does_not_lower_the_level_of_its_epoch()
    {
        const int Seed = 1, Run = 7158;
        GatedRun gate = RunJudge.Play(FixDraw.AddTo(CampaignResult.PlanOf(Seed, Run, withBase: false), new Dice(~Seed, Run))).Gate!;

        Assert.InRange(gate.WorstRatio, 0.5, 1);
    }
}
