using System.Text;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Ground.Predict;
using Receiver.Protocols.Rinex;

namespace Receiver.Ground.Tests;

public sealed class OrbitTests
{
    /// <summary>One made-up satellite, in both formats.</summary>
    private const string Yuma = """
        ******** Week 300 almanac for PRN-07 ********
        ID:                         07
        Health:                     000
        Eccentricity:               0.1000000000E-001
        Time of Applicability(s):  61440.0000
        Orbital Inclination(rad):   0.9738937226
        Rate of Right Ascen(r/s):  -0.7853981634E-008
        SQRT(A)  (m 1/2):           5153.500000
        Right Ascen at Week(rad):   0.1570796327E+001
        Argument of Perigee(rad):  -0.785398163
        Mean Anom(rad):             0.3141592654E+000
        Af0(s):                     0.0000000000E+000
        Af1(s/s):                   0.0000000000E+000
        week:                        300

        """;

    private const string Sem = "1 ONE.ALM\n300 61440\n\n7\n48\n0\n1.0E-02 1.0E-02 -2.5E-09\n5.1535E+03 5.0E-01 -2.5E-01\n1.0E-01 0 0\n0\n11\n";

    [Fact]
    public void Yuma_and_sem_give_the_same_orbit()
    {
        (PlannedOrbit yuma, PlannedOrbit sem) =
            (Assert.Single(Read(Yuma.ToLowerInvariant().ReplaceLineEndings("\r\n")).Healthy), Assert.Single(Read(Sem).Healthy));
        Assert.Equal(("G07", "G07"), (yuma.Satellite.Name, sem.Satellite.Name));
        Assert.InRange(Distance(yuma, sem, yuma.Reference + 40_000), 0, 0.1);
    }

    [Theory]
    [InlineData(true, "0.1000000000E-001", "1.5", "line 4: eccentricity cannot be 1.5")]
    [InlineData(true, "5153.500000", "5153,5", "line 8: '5153,5' is not a number")]
    [InlineData(true, "Mean Anom", "Anomaly", "line 11: a YUMA almanac has 'mean anom: ...' here")]
    [InlineData(true, "week:                        300", "", "line 14: the file ends inside")]
    [InlineData(true, "  07", "99", "line 14: the record that ends here has an orbit of GPS, which has no satellite 99")]
    [InlineData(false, "1 ONE", "2 ONE", "line 11: the file ends before satellite 2 of 2")]
    [InlineData(false, "5.0E-01 ", "", "line 8: a SEM almanac has the root of the axis")]
    public void A_broken_almanac_is_refused_with_its_line(bool yuma, string good, string bad, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read((yuma ? Yuma : Sem).Replace(good, bad))).Message);

    [Theory]
    [InlineData("beidou27.alm", 'C', 27, 0)]
    [InlineData("galileo24_ed259.alm", 'E', 24, 0)]
    [InlineData("galileo24_week703.alm", 'E', 24, 0)]
    [InlineData("glonass23.alm", 'R', 23, 0)]
    [InlineData("gps24_ed259.alm", 'G', 24, 0)]
    [InlineData("gps24_mops.alm", 'G', 24, 0)]
    [InlineData("gps_real_2016.al3", 'G', 29, 2)]
    [InlineData("gps_real_20200101.alm", 'G', 30, 1)]
    public void Real_almanacs_load_as_their_constellation(string name, char letter, int healthy, int unhealthy)
    {
        Almanac almanac = Almanac.Read(Needs.Shared($"data/almanac/{name}"));
        Assert.Equal((healthy, unhealthy), (almanac.Healthy.Count(orbit => orbit.Satellite.Name[0] == letter), almanac.Unhealthy.Count));
    }

    [Theory]
    [InlineData("gps24_mops.alm", "G01")]
    [InlineData("galileo24_week703.alm", "E01")]
    public void The_built_in_constellations_are_the_standard_ones(string name, string member)
    {
        List<PlannedOrbit> standard = Almanac.Read(Needs.Shared($"data/almanac/{name}")).Healthy;
        Assert.All(
            NominalConstellations.Of(SatelliteId.Parse(member).Constellation).Zip(standard),
            pair => Assert.InRange(Distance(pair.First, pair.Second, NominalConstellations.Reference + 80_000), 0, 10_000));
    }

    [Fact]
    public void Orbits_from_a_log_stay_within_a_fifth_of_a_degree_of_the_ephemerides_of_twelve_hours_before()
    {
        string path = Needs.Shared("data/rinex/esbc_2020177_nav.rnx.gz");
        var source = new OrbitSource(null, default, _ => { });
        source.AddLog(path);
        (var store, GpsTime noon) = (new EphemerisStore(), GpsTime.FromDateTime(new DateTime(2020, 6, 25, 12, 0, 0)));
        RinexNavigation.Load(path).Advance(noon, store);
        (SatelliteId Id, double Meters)[] errors =
        [
            .. source.Orbits.Where(orbit => store.Find(orbit.Satellite, noon, out _) == EphemerisStatus.Ok).Select(orbit =>
                (orbit.Satellite, (store.Latest(orbit.Satellite, EphemerisStore.MainMessage(orbit.Satellite.Constellation))!.StateAt(noon).PositionMeters - orbit.ToOrbit().StateAt(noon).PositionMeters).Length)),
        ];
        Assert.Equal(4, errors.DistinctBy(error => error.Id.Constellation).Count());
        Assert.All(errors, error => Assert.InRange(error.Meters, 0, 70_000));
    }

    private static double Distance(PlannedOrbit first, PlannedOrbit second, GpsTime time) =>
        (first.ToOrbit().StateAt(time).PositionMeters - second.ToOrbit().StateAt(time).PositionMeters).Length;

    private static Almanac Read(string text)
    {
        using TextFile file = TextFile.FromBytes(Encoding.UTF8.GetBytes(text));
        return Almanac.Read(file);
    }
}
