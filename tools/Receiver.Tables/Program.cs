using System.CommandLine;
using System.Runtime.InteropServices;
using Receiver.Tables;

var path = new Argument<string>("FILE") { Description = "Normally src/Receiver.Integrity/Bounds/pgo-quantiles.bin" };
var generate = new Command("generate", "Write the quantile table") { path };
generate.SetAction(parsed => File.WriteAllBytes(parsed.GetRequiredValue(path), MemoryMarshal.AsBytes(TableGenerator.Generate().AsSpan())));

var sums = new Option<ushort>("--thousands") { Description = "Thousands of random sums", DefaultValueFactory = _ => 100 };
var seed = new Option<int>("--seed") { DefaultValueFactory = _ => 1 };
var check = new Command("check", "Compare the built-in table with exact quantiles") { sums, seed };
check.SetAction(parsed =>
{
    double[] ratios = TableCheck.Ratios(1000 * Math.Max(1, (int)parsed.GetValue(sums)), parsed.GetValue(seed));
    int below = ratios.Count(ratio => !(ratio >= 1));
    Array.Sort(ratios);
    Console.WriteLine($"{ratios.Length} sums, {below} below exact");
    Console.WriteLine($"table over exact: least {ratios[0]:F6}, median {ratios[ratios.Length / 2]:F4}, 90 % {ratios[ratios.Length * 9 / 10]:F4}, most {ratios[^1]:F2}");
    return below == 0 ? 0 : 1;
});

return new RootCommand("Makes and checks the quantile table of the heavy-tailed bound") { generate, check }.Parse(args).Invoke();
