using Receiver.Files;
using Receiver.Ground.Products;
using Receiver.Ground.Sisre;
using Receiver.Hil.Fuzzing;
using Receiver.Simulation;

namespace Receiver.Ground.Tests.GroundSegment;

public class ProductFuzzTests
{
    private const int Files = 1500;

    private const string Orbits = """
        #dP2025  6  2  0  0  0.00000000       2 ORBIT IGS20 FIT  XYZ
        %c M  cc GPS ccc
        /* PCV:IGS20
        *  2025  6  2  0  0  0.00000000
        PG01  15000.000000  20000.000000   9000.000000    100.000000
        *  2025  6  2  0 15  0.00000000
        PG01  14000.000000  20500.000000   9500.000000 999999.999999
        EOF
        """;

    private const string Clocks = """
             3.00           CLOCK DATA          G                   RINEX VERSION / TYPE
                                                                    END OF HEADER
        AS G01  2025  6  2  0  0  0.000000  1    0.100000000000E-03
        AS G01  2025  6  2  0  0 30.000000  1    0.100000100000E-03
        """;

    private const string Antennas = """
             1.4            M                                       ANTEX VERSION / SYST
        BLOCK IIIA          G01                 G080      2024-242A TYPE / SERIAL NO
          2024    12    17     0     0    0.0000000                 VALID FROM
           G01                                                      START OF FREQUENCY
              4.00    -18.00   1200.00                              NORTH / EAST / UP
           G02                                                      START OF FREQUENCY
              3.00    -16.00    700.00                              NORTH / EAST / UP
                                                                    END OF ANTENNA
        """;

    private const string Faults = "satellite,start,duration_s,kind\nG01,2011-02-01T10:00:00,7200,narrow\nE05,2018-01-01,60,wide\n";

    [Theory]
    [InlineData(Orbits)]
    [InlineData(Clocks)]
    [InlineData(Antennas)]
    [InlineData(Faults)]
    public void A_mutated_product_is_read_or_refused_with_a_message(string seed)
    {
        using var folder = new ScratchFolder();
        Func<string, object> read = seed switch
        {
            Orbits => Sp3File.Read,
            Clocks => path => ClockFile.Read(path).ToList(),
            Antennas => AntexFile.Read,
            _ => FaultLog.Read,
        };
        var mutator = new TextMutator(new SeededNoise(1));

        Assert.NotNull(read(folder.Write("intact", seed)));
        Exception?[] outcomes =
            [.. Enumerable.Range(0, Files).Select(_ => Record.Exception(() => read(folder.Write("mutated", mutator.Mutate(seed)))))];

        Assert.All(outcomes.OfType<Exception>(), error => Assert.True(error is InputException, error.ToString()));
        Assert.InRange(outcomes.Count(error => error is null), 20, Files - 20);
    }

    [Fact]
    public void The_antenna_offset_is_that_of_the_ionosphere_free_pair()
    {
        using var folder = new ScratchFolder();
        var satellite = Gnss.SatelliteId.Parse("G01");
        var antennas = AntexFile.Read(folder.Write("antennas.atx", Antennas));

        Assert.Equal((2.5457 * 1.2) - (1.5457 * 0.7),
            antennas.Find(satellite, Gnss.GpsTime.FromDate(new DateOnly(2025, 1, 1)))!.OffsetMeters!.Value.Z, 1e-4);
        Assert.Null(antennas.Find(satellite, Gnss.GpsTime.FromDate(new DateOnly(2024, 1, 1))));
    }
}
