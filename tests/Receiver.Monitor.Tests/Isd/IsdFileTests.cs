using System.Text;
using CsCheck;
using Receiver.Files;
using Receiver.Integrity;

namespace Receiver.Monitor.Tests;

public sealed class IsdFileTests
{
    [Fact]
    public void What_is_written_reads_back_exactly()
    {
        Gen.Select(Gen.Double[0.1, 5], Gen.Double[0.1, 1], Gen.Double[0.05, 0.999], Gen.Enum<IsdBase>()).Check(100, values =>
        {
            var (sigma, ratio, weight, basis) = values;
            var own = new IsdValues
            {
                SigmaUraMeters = sigma,
                SigmaUreMeters = sigma * ratio,
                SatelliteFaultProbability = weight * 1e-7,
                Pgo = new PgoParameters(sigma, 3 * sigma, weight, 2 * sigma),
            };
            var shared = new IsdValues
            {
                NominalBiasMeters = ratio,
                ConstellationFaultProbability = 1e-8,
                ConstellationFaultHours = 2,
                SatelliteFaultHours = sigma,
            };
            var data = new IntegritySupportData(
                basis, new Dictionary<char, IsdValues> { ['E'] = shared }, new Dictionary<string, IsdValues> { ["G05"] = own });
            IntegritySupportData read = Read(IsdFile.Format(data, "two\r\nlines = 1"));
            Assert.Equal((basis, shared, own), (read.Base, read.Constellations['E'], read.Satellites["G05"]));
        });
    }

    [Fact]
    public void Every_toml_spelling_of_a_table_gives_the_same_values()
    {
        IntegritySupportData data = Read(
            "Version = 1\nsatellite.g05.B_NOM_M = 1\n[satellite.\"G05\".pgo]\nx_rp_m = 1\nsigma1_m = 0.5\nsigma2_m = 2\np1 = 0.9");
        Assert.Equal(new IsdValues { NominalBiasMeters = 1, Pgo = new PgoParameters(0.5, 2, 0.9, 1) }, data.Satellites["G05"]);
    }

    [Theory]
    [InlineData("sigma_ura = 1", "'satellite.g05.sigma_ura' is not a known key")]
    [InlineData("p_const = 1e-4", "'satellite.g05.p_const' is not a known key")]
    [InlineData("sigma_ura_m = 0", "must be from 0.001")]
    [InlineData("sigma_ura_m = \"2\"", "must be a finite number")]
    [InlineData("p_sat = nan", "must be a finite number")]
    [InlineData("sigma_ure_m = 3\nsigma_ura_m = 2", "is above sigma_ura_m")]
    [InlineData("pgo = 1", "must be a table")]
    [InlineData("pgo = { sigma1_m = 1, sigma2_m = 2, p1 = 0.9 }", "lacks x_rp_m")]
    [InlineData("pgo = { sigma1_m = 2, sigma2_m = 1, p1 = 0.9, x_rp_m = 1 }", "sigma2_m must be larger than sigma1_m")]
    [InlineData("pgo = { sigma1_m = 1, sigma2_m = 2, p1 = 1, x_rp_m = 1 }", "p1 must be above 0 and below 1")]
    [InlineData("[satellite.E40]", "names no satellite")]
    [InlineData("[constellation.GPS]", "names no constellation")]
    [InlineData("[satellites.G06]", "is not a known key")]
    public void A_mistake_is_refused_by_name_and_line(string line, string cause)
    {
        string message = Assert.Throws<InputException>(() => Read($"version = 1\n[satellite.G05]\n{line}")).Message;
        Assert.StartsWith("input, line 3: ", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("", "must start with 'version = 1'")]
    [InlineData("version = 2", "reads version 1")]
    public void The_version_is_required(string text, string cause) => Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void Data_that_would_not_load_is_not_written()
    {
        using var folder = new ScratchFolder();
        var data = new IntegritySupportData(
            IsdBase.Standard, satellites: new Dictionary<string, IsdValues> { ["G05"] = new() { SigmaUraMeters = double.NaN } });
        Assert.Throws<InputException>(() => IsdFile.Write(folder.PathOf("isd.toml"), data));
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    private static IntegritySupportData Read(string text)
    {
        using TextFile file = TextFile.FromBytes(Encoding.UTF8.GetBytes(text));
        return IsdFile.Read(file);
    }
}
