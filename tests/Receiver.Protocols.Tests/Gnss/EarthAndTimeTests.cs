using CsCheck;
using Receiver.Gnss;

namespace Receiver.Protocols.Tests;

public class EarthAndTimeTests
{
    [Fact]
    public void Geodetic_coordinates_round_trip_from_pole_to_pole() =>
        Gen.Select(Gen.OneOf(Gen.Double[-90, 90], Gen.Const(90.0), Gen.Const(-90.0)), Gen.Double[-180, 180], Gen.Double[-5e3, 4e7])
            .Check(2000, sample =>
        {
            var (latitude, longitude, height) = sample;
            Vector3D position = Geodetic.FromDegrees(latitude, longitude, height).ToEcef();
            var place = Geodetic.FromEcef(position);

            Assert.InRange((place.ToEcef() - position).Length, 0, 1e-6);
            Assert.Equal(height, place.HeightMeters, 1e-6);
            Assert.InRange((LocalFrame.At(place)
                .ToEnu((place with { HeightMeters = height + 1 }).ToEcef() - position) - new Vector3D(0, 0, 1)).Length,
                0, 1e-5);
        });

    [Fact]
    public void A_known_point_and_the_centre_of_the_Earth_convert()
    {
        Assert.InRange((Geodetic.FromDegrees(30, 95, 0).ToEcef() - new Vector3D(-481819.3135, 5507219.9538, 3170373.7354)).Length, 0, 1e-3);
        Assert.True(Geodetic.FromEcef(default).ToEcef().IsFinite);
    }

    [Fact]
    public void The_troposphere_has_its_usual_size_and_fades_with_height()
    {
        double[] heights = [0, 10e3, 20e3, 100e3];
        double[] delays = [.. heights.Select(height => Troposphere.ZenithDelayMeters(Geodetic.FromDegrees(10, 0, height), 100))];

        Assert.Equal(2.5815, delays[0], 0.001);
        Assert.InRange(delays[1], 0.6, 0.7);
        Assert.InRange(delays[2], 0.1, 0.15);
        Assert.Equal(0, delays[3]);
        Assert.Equal(1, Troposphere.Mapping(1), 1e-9);
        Assert.Equal(10.22, Troposphere.Mapping(Math.Sin(double.DegreesToRadians(5))), 0.01);
    }

    [Fact]
    public void The_second_week_rollover_was_on_the_seventh_of_April_2019()
    {
        Assert.Equal(new GpsTime(2048, 0), GpsTime.FromDate(new DateOnly(2019, 4, 7)));
        Assert.Equal(new DateTime(2019, 4, 6, 23, 59, 59, 500), (new GpsTime(2048, 0) - 0.5).ToDateTime());
        Assert.Equal(new GpsTime(2048, 0), new GpsTime(2048, -1e-13));
        Assert.Equal(new GpsTime(2048, 18), GpsTime.FromUtc(new DateTime(2019, 4, 7)));
    }

    [Fact]
    public void GLONASS_days_count_from_the_first_of_January_of_a_leap_year_in_Moscow()
    {
        Assert.Equal(1, GlonassTime.DayInFourYears(Frames.At(2023, 12, 31, 21, 0, 18), 18));
        Assert.Equal(1461, GlonassTime.DayInFourYears(Frames.At(2023, 12, 31, 21, 0, 17), 18));
    }

    [Theory]
    [InlineData("g5", "G05")]
    [InlineData(" C 63 ", "C63")]
    [InlineData("G33", null)]
    [InlineData("J01", null)]
    [InlineData("E-1", null)]
    public void Satellite_names_parse(string text, string? name) =>
        Assert.Equal(name, SatelliteId.TryParse(text, out SatelliteId satellite) ? satellite.Name : null);
}
