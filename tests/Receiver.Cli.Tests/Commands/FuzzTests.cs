using System.Text;
using System.Text.Json;
using Receiver.Cli.Evaluate;
using Receiver.Files;
using Receiver.Hil.Fuzzing;
using Receiver.Integrity;
using Receiver.Running.Programs;
using Receiver.Running.Settings;
using Receiver.Simulation;

namespace Receiver.Cli.Tests.Commands;

/// <summary>The two parsers that live in araim itself, under the mutator of "araim-hil fuzz".</summary>
public class FuzzTests
{
    private const int Files = 3000;

    private const string Settings = """
        version = 1
        source = "log.ubx"
        operation = "rnp0.1"
        hal = 50.5
        mask = 7
        hold = 600
        pair = ["G:L1/L5"]
        ban = ["E14", "E18"]
        date = 2020-06-25
        baud = 115200
        stale-after = 2.5
        output = ["jsonl:run.jsonl", "mavlink:udp://127.0.0.1:14550"]
        green-pin = 17
        """;

    private static readonly string Case = $$"""
        {"id":"seed","satellites":[{{string.Join(',', Enumerable.Range(1, 10).Select(Satellite))}}],
        "constellations":{"G":{"p_const":1e-8,"mfd_h":1},"E":{"p_const":1e-8,"mfd_h":2} },
        "budgets":{"phmi_vert":9.8e-8,"phmi_hor":2e-9,"pfa_vert":3.9e-6,"pfa_hor":9e-8,"p_thres":8e-8,"p_emt":1e-5,
        "n_es_int":1,"n_es_cont":1,"exposure_h":0,"cap_by_exposure":false,"p_no_exclusion":5e-6} }
        """.ReplaceLineEndings("");

    [Fact]
    public void A_mutated_settings_file_is_read_or_refused_with_a_message()
    {
        using var folder = new ScratchFolder();
        Assert.InRange(CountAccepted(
            Settings, bytes => SettingsFile.Apply(new RunSettings(), folder.Write("araim.toml", bytes), _ => false) is not null),
            50, Files - 50);
    }

    [Fact]
    public void A_mutated_case_is_refused_or_gets_levels_only_with_a_protected_status() => Assert.InRange(CountAccepted(Case, bytes =>
    {
        using var input = TextFile.FromBytes(bytes);
        using var output = new MemoryStream();
        if (EvaluateCommand.Run(input, output, TextWriter.Null, new EvaluateSettings { WithModes = true, WithCertificate = true }) != ExitCode.Done)
        {
            return false;
        }

        foreach (JsonElement result in Encoding.UTF8.GetString(output.ToArray())
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonElement.Parse(line)))
        {
            JsonElement vpl = result.GetProperty("vpl_m");
            Assert.Equal(result.GetProperty("status").GetString() is "ok" or "excluded",
                vpl.ValueKind == JsonValueKind.Number && vpl.GetDouble() > 0);
        }

        return true;
    }), 50, Files - 50);

    private static string Satellite(int number) => $$"""
        {"id":"{{"GE"[number % 2]}}{{number:00}}","azimuth_deg":{{number * 137 % 360}},"elevation_deg":{{number * 8}},"sigma_int_m":1.5,"sigma_acc_m":1,
        "b_nom_m":0.75,"p_sat":1e-5,"mfd_h":1,"residual_m":0.5,"pgo":{"sigma1_m":0.4,"sigma2_m":1.4,"p1":0.9,"x_rp_m":1},"sigma_local_m":0.6}
        """;

    private static int CountAccepted(string seed, Func<byte[], bool> read)
    {
        Assert.True(read(Encoding.UTF8.GetBytes(seed)));
        var mutator = new TextMutator(new SeededNoise(1));
        return Enumerable.Range(0, Files).Count(_ =>
        {
            try
            {
                return read(mutator.Mutate(seed));
            }
            catch (Exception error) when (error is InputException or UsageException)
            {
                return false;
            }
        });
    }
}
