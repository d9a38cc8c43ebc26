namespace Receiver.Monitor.Tests;

public sealed class GpsCivilTests
{
    [Fact]
    public void A_walk_uses_the_gps_satellites_of_which_it_has_only_cnav()
    {
        Outcome last = new Recording("x20p_walk").Play(Replay.Rnp).Outcomes[^1];
        Assert.Equal(
            ["G08", "G10", "G18", "G23", "G24", "G27", "G32"],
            last.Satellites.Where(satellite => satellite is { Id: ['G', ..], Use: SatelliteUse.Used }).Select(satellite => satellite.Id));
    }
}
