using System.Reflection;

namespace Receiver.Hil.Tests;

/// <summary>The helpers by which every test project finds what it needs.</summary>
public class NeedsTests
{
    /// <summary>Tells the copy of the test that runs in a child process what to do.</summary>
    private const string Part = "ARAIM_NEEDS_TEST";

    [Fact]
    public void A_need_inside_another_assertion_skips_and_a_failure_there_still_fails()
    {
        if (Environment.GetEnvironmentVariable(Part) is { } part)
        {
            Assert.All([part], name => Assert.Empty(name == "need" ? Needs.Shared("absent") : name));
        }

        ChildProcess Run(string part) => ChildProcess.Run(Needs.Tool("env"), $"{Part}={part}",
            Path.ChangeExtension(Assembly.GetExecutingAssembly().Location, null), "-noColor", "-method", "*.A_need_inside*");

        ChildProcess skipped = Run("need"), failed = Run("failure");

        Assert.Equal((0, 1), (skipped.ExitCode, failed.ExitCode));
        Assert.Contains("needs ../shared/absent", skipped.Output);
        Assert.Contains("Failed: 0, Skipped: 1", skipped.Output);
    }

    [Fact]
    public void A_published_program_is_current_only_until_a_source_changes()
    {
        Needs.Tool("sha256sum");
        using var root = new ScratchFolder();
        Array.ForEach(["src/obj", "tools", "artifacts/linux-x64"], name => Directory.CreateDirectory(root.PathOf(name)));
        Array.ForEach(["a.props", "a.targets", "src/A.cs"], name => root.Write(name, "old"));
        string script = root.PathOf("tools/source-digest.sh");
        File.CreateSymbolicLink(script, Path.Combine(Needs.RepositoryRoot, "tools", "source-digest.sh"));
        bool IsCurrent() => Needs.IsCurrent(root.Root, "araim", "linux-x64");

        Assert.False(IsCurrent());
        root.Write("artifacts/linux-x64/.araim.sources", ChildProcess.Run(script, "araim").Output);
        root.Write("src/obj/built", "");
        Assert.True(IsCurrent());
        root.Write("src/A.cs", "new");
        Assert.False(IsCurrent());
    }
}
