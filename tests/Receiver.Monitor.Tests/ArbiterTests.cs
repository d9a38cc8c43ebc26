using System.Globalization;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Carrier;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Interference;
using Receiver.Monitor.Lanes;

namespace Receiver.Monitor.Tests;

/// <summary>
/// A solution is written as its status, or as "HPL/VPL", with "@" and how far north it lies. An HPL over 40 is unavailable.
/// </summary>
public class ArbiterTests
{
    [Theory]
    [InlineData("20/30", "5/9", "Trusted")]
    [InlineData("20/30", "25/9", "Trusted")]
    [InlineData("20/30", "25/35", "Weak")]
    [InlineData("20/30", "45/9", "Weak")]
    [InlineData("45/30", "39/35", "Trusted")]
    [InlineData("60/30", "45/35", "Trusted")]
    [InlineData("20/30", "5/9@24", "Trusted")]
    [InlineData("20/30", "5/9@26", "Disagrees")]
    [InlineData("20/30", "Alert", "Alert")]
    [InlineData("20/30", "Unmonitored", "Weak")]
    [InlineData("20/30", "NoFix", "Weak")]
    [InlineData("Alert", "5/9", "StandaloneAlert")]
    [InlineData("Alert", "Alert", "StandaloneAlert")]
    [InlineData("Unmonitored", "5/9", "Trusted")]
    [InlineData("Unmonitored", "Alert", "Alert")]
    [InlineData("Unmonitored", "Unmonitored", "Weak")]
    [InlineData("NoFix", "5/9", "Trusted")]
    [InlineData("NoFix", "Alert", "Trusted")]
    [InlineData("NoFix", "Unmonitored", "Trusted")]
    [InlineData("NoFix", "NoFix", "Weak")]
    public void Between_two_solutions(string standalone, string differential, string expected)
    {
        Solution alone = Parse(standalone, PositionMode.Standalone), corrected = Parse(differential, PositionMode.Differential);
        Choice choice = Arbiter.Choose(alone, corrected, BaseState.Trusted, default, SpoofingResponse.Alert);
        Assert.Equal(new Choice(expected == "Trusted" ? corrected : alone, Enum.Parse<BaseState>(expected), Doubt.None), choice);
    }

    [Fact]
    public void A_base_that_is_not_trusted_never_gives_the_solution() =>
        Assert.All(Enum.GetValues<BaseState>().Where(state => state != BaseState.Trusted), state =>
        {
            Solution alone = Parse("Unmonitored", PositionMode.Standalone), corrected = Parse("5/9", PositionMode.Differential);
            Assert.Equal(new Choice(alone, state, Doubt.None), Arbiter.Choose(alone, corrected, state, default, SpoofingResponse.Alert));
        });

    [Theory]
    [InlineData("20/30", "5/9", "SpoofedJump", false, SpoofingResponse.Alert, "SpoofedJump")]
    [InlineData("NoFix", "NoFix", "SpoofedData", false, SpoofingResponse.Alert, "SpoofedData")]
    [InlineData("20/30", "5/9", "SpoofedJump", true, SpoofingResponse.Warn, "None")]
    [InlineData("20/30", "Alert", "None", true, SpoofingResponse.Alert, "ConstellationsDisagree")]
    [InlineData("20/30", "Alert", "None", true, SpoofingResponse.Warn, "None")]
    [InlineData("20/30", "5/9", "None", true, SpoofingResponse.Alert, "None")]
    [InlineData("Unmonitored", "Alert", "None", true, SpoofingResponse.Alert, "None")]
    public void Under_evidence(
        string standalone, string differential, string sign, bool isSplit, SpoofingResponse response, string expected)
    {
        var evidence = new Evidence { Spoofing = Enum.Parse<Doubt>(sign), HasUnseenSplit = isSplit };
        Solution corrected = Parse(differential, PositionMode.Differential) with { CouldCompare = true };
        Choice choice = Arbiter.Choose(Parse(standalone, PositionMode.Standalone), corrected, BaseState.Trusted, evidence, response);
        Assert.Equal(Enum.Parse<Doubt>(expected), choice.Doubt);
    }

    [Fact]
    public void A_split_counts_against_a_differential_solution_of_one_constellation()
    {
        Solution alone = Parse("20/30", PositionMode.Standalone), corrected = Parse("5/9", PositionMode.Differential);
        Choice choice = Arbiter.Choose(alone, corrected, BaseState.Trusted, new Evidence { HasUnseenSplit = true }, SpoofingResponse.Alert);
        Assert.Equal(Doubt.ConstellationsDisagree, choice.Doubt);
    }

    [Theory]
    [InlineData("20/30", "5/9", "0.1/0.2", "None", "InForce")]
    [InlineData("20/30", "5/9", "6/0.2", "None", "InForce")]
    [InlineData("20/30", "5/9", "6/10", "None", "Weak")]
    [InlineData("20/30", "5/9", "45/0.2", "None", "Weak")]
    [InlineData("60/30", "45/9", "39/10", "None", "InForce")]
    [InlineData("20/30", "5/9", "0.1/0.2@5", "None", "InForce")]
    [InlineData("20/30", "5/9", "0.1/0.2@5.2", "None", "Disagrees")]
    [InlineData("20/30", "25/35", "0.1/0.2", "None", "InForce")]
    [InlineData("20/30", "25/35", "22/32", "None", "Weak")]
    [InlineData("20/30", "5/9@26", "0.1/0.2@26", "None", "NoDifferential")]
    [InlineData("Alert", "5/9", "0.1/0.2", "None", "NoDifferential")]
    [InlineData("20/30", "Alert", "0.1/0.2", "None", "NoDifferential")]
    [InlineData("20/30", "Unmonitored", "0.1/0.2", "None", "NoDifferential")]
    [InlineData("NoFix", "Unmonitored", "0.1/0.2", "None", "NoDifferential")]
    [InlineData("Unmonitored", "5/9", "0.1/0.2", "None", "InForce")]
    [InlineData("20/30", "5/9", "Unmonitored", "None", "Weak")]
    [InlineData("20/30", "5/9", "0.1/0.2", "SpoofedJump", "Alert")]
    public void With_a_carrier_solution(string standalone, string differential, string carrier, string sign, string expected)
    {
        Solution corrected = Parse(differential, PositionMode.Differential), fine = Parse(carrier, PositionMode.Carrier);
        var evidence = new Evidence { Spoofing = Enum.Parse<Doubt>(sign) };
        Choice codes =
            Arbiter.Choose(Parse(standalone, PositionMode.Standalone), corrected, BaseState.Trusted, evidence, SpoofingResponse.Alert);
        CarrierState state = Enum.Parse<CarrierState>(expected);

        Assert.Equal(
            state == CarrierState.InForce ? new Choice(fine, BaseState.Trusted, Doubt.None, state) : codes with { Carrier = state },
            Arbiter.Refine(codes, corrected, fine, CarrierState.InForce));
    }

    [Fact]
    public void Carriers_without_a_proof_never_give_the_solution() =>
        Assert.All(Enum.GetValues<CarrierState>().Where(state => state != CarrierState.InForce), state =>
        {
            var codes = new Choice(Parse("5/9", PositionMode.Differential), BaseState.Trusted, Doubt.None);
            Solution fine = Parse("0.1/0.2", PositionMode.Carrier);
            Assert.Equal(codes with { Carrier = state }, Arbiter.Refine(codes, codes.Solution, fine, state));
        });

    [Fact]
    public void An_exclusion_among_the_codes_shows_in_the_carrier_solution()
    {
        Solution corrected = Parse("5/9", PositionMode.Differential) with { Status = EpochStatus.Excluded };
        var codes = new Choice(corrected, BaseState.Trusted, Doubt.None);
        Choice choice = Arbiter.Refine(codes, corrected, Parse("0.1/0.2", PositionMode.Carrier), CarrierState.InForce);
        Assert.Equal((PositionMode.Carrier, EpochStatus.Excluded), (choice.Solution.Mode, choice.Solution.Status));
    }

    private static Solution Parse(string text, PositionMode mode)
    {
        var position = new Vector3D(Geodetic.SemiMajorAxisMeters, 0, 0);
        if (Enum.TryParse(text, out EpochStatus status))
        {
            return new Solution { Mode = mode, Status = status, Position = status == EpochStatus.NoFix ? null : position };
        }

        double[] numbers = [.. text.Split('/', '@').Select(part => double.Parse(part, CultureInfo.InvariantCulture)), 0];
        position += new Vector3D(0, 0, numbers[2]);
        var region = new Region(position, default, new ProtectionLevels(numbers[0], numbers[1]));
        return new Solution { Mode = mode, Status = EpochStatus.Ok, Position = position, Region = region, IsAvailable = numbers[0] <= 40 };
    }
}
