using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using BenchmarkDotNet.Toolchains.NativeAot;

// NativeAOT is what runs on the board, but takes minutes to build. --jit is for a quick look while tuning.
Job job = args.Contains("--jit")
    ? Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)
    : Job.ShortRun.WithIterationCount(7).WithToolchain(NativeAotToolchain.Net10_0).WithId("NativeAOT");
ManualConfig config = DefaultConfig.Instance.AddJob(job).AddDiagnoser(MemoryDiagnoser.Default).WithBuildTimeout(TimeSpan.FromMinutes(20));
BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run([.. args.Where(argument => argument != "--jit")], config);
