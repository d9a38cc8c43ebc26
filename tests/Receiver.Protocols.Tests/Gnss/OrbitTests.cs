using System.Globalization;
using Receiver.Gnss;
using Receiver.Protocols.Rinex;
using Receiver.Simulation;

namespace Receiver.Protocols.Tests;

public class OrbitTests
{
    [Fact]
    public void Broadcast_orbits_and_clocks_match_a_precise_product()
    {
        var navigation = RinexNavigation.Load(Needs.Shared("data/rinex/esbc_2020177_nav.rnx.gz"));
        var store = new EphemerisStore();
        HashSet<Constellation> compared = [];
        GpsTime time = default;
        foreach (string line in File.ReadLines(Needs.Shared("data/products/cod_2020177_05m.sp3")).Where(line => line[0] is '*' or 'P'))
        {
            double[] values = [.. line[(line[0] == '*' ? 1 : 4)..]
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
            if (line[0] == '*')
            {
                time = Frames.At(2020, 6, (int)values[2], (int)values[3], (int)values[4]);
                navigation.Advance(time, store);
            }
            else if (SatelliteId.TryParse(line.AsSpan(1, 3), out SatelliteId satellite) && values[0] != 0
                && store.Find(satellite, time, out Ephemeris ephemeris) == EphemerisStatus.Ok)
            {
                // The precise position is the centre of mass, and BeiDou's clock refers to another signal.
                Assert.InRange(
                    (ephemeris.StateAt(time).PositionMeters - (new Vector3D(values[0], values[1], values[2]) * 1000)).Length, 0, 25);
                Assert.True(values[3] > 9e5
                    || Math.Abs((ephemeris.ClockPolynomialSeconds(time) * 1e6) - values[3]) < 0.2, $"the clock of {satellite} at {time}");
                compared.Add(satellite.Constellation);
            }
        }

        Assert.Equal(Constellations.Count, compared.Count);
    }

    [Fact]
    public void Velocity_and_clock_rate_are_the_derivatives_of_position_and_clock() => Assert.All(Sky(), satellite =>
    {
        GpsTime time = satellite.Current.ReferenceTime + 700;
        (SatelliteState before, SatelliteState now, SatelliteState after) =
            (satellite.Current.StateAt(time - 0.5), satellite.Current.StateAt(time), satellite.Current.StateAt(time + 0.5));

        Assert.InRange((after.PositionMeters - before.PositionMeters - now.VelocityMetersPerSecond).Length, 0, 1e-4);
        Assert.Equal(after.ClockSeconds - before.ClockSeconds, now.ClockRate, 1e-16);
    });

    [Fact]
    public void The_fast_Kepler_solution_equals_the_textbook_one_for_an_eccentric_orbit()
    {
        KeplerEphemeris set = Sky().First().Current.Kepler with { Eccentricity = 0.17, CrcMeters = 0, CrsMeters = 0 };
        double axis = Math.Pow(set.RootSemiMajorAxis, 2);
        for (double seconds = -7200; seconds < 40_000; seconds += 997)
        {
            double mean = set.MeanAnomaly + (Math.Sqrt(3.986005e14 / Math.Pow(axis, 3)) * seconds);
            double eccentric = Enumerable.Range(0, 60).Aggregate(mean, (guess, _) => mean + (set.Eccentricity * Math.Sin(guess)));
            SatelliteState state = new KeplerOrbit(set).StateAt(set.Toe + seconds);

            Assert.Equal(axis * (1 - (set.Eccentricity * Math.Cos(eccentric))), state.PositionMeters.Length, 1e-4);
            Assert.Equal(-4.442807633e-10 * set.Eccentricity * set.RootSemiMajorAxis * Math.Sin(eccentric),
                state.ClockSeconds - set.ClockBiasSeconds - (set.ClockDrift * seconds), 1e-15);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(59)]
    public void Geostationary_BeiDou_satellites_stay_over_the_equator(int number)
    {
        KeplerEphemeris set = Sky()
            .First(
                satellite => satellite.Id.Name == "C01").Current.Kepler with
        { Satellite = new SatelliteId(Constellation.BeiDou, number) };
        var place = Geodetic.FromEcef(new KeplerOrbit(set).StateAt(set.Toe + 3000).PositionMeters);

        Assert.Equal(0, place.LatitudeDegrees, 0.01);
        Assert.Equal(140, place.LongitudeDegrees, 0.2);
    }

    [Fact]
    public void A_GLONASS_state_does_not_depend_on_earlier_requests()
    {
        Ephemeris ephemeris = Sky().Last().Current;
        Assert.All([-900.5, -30, 400, 1700, 399, -1000], seconds =>
            Assert.Equal(new GlonassOrbit(ephemeris.Glonass).StateAt(ephemeris.ReferenceTime + seconds),
                ephemeris.StateAt(ephemeris.ReferenceTime + seconds)));
    }

    [Fact]
    public void Simulated_satellites_do_not_jump_at_a_cut_over() => Assert.All(Sky(), satellite =>
    {
        for (GpsTime time = new SimulationSettings().Start; time < new SimulationSettings().Start + 15_000; time += 300)
        {
            SatelliteState before = satellite.Current.StateAt(time);
            satellite.Advance(time);
            Assert.InRange((satellite.Current.StateAt(time).PositionMeters - before.PositionMeters).Length, 0, 1);
            Assert.Equal(before.ClockSeconds, satellite.Current.StateAt(time).ClockSeconds, 1e-9);
        }
    });

    private static IEnumerable<SimulatedSatellite> Sky()
    {
        var receiver = new SimulatedReceiver(new SimulationSettings());
        receiver.NextEpoch();
        return receiver.Satellites;
    }
}
