namespace Receiver.Tests.Support;

/// <summary>Finds what a test needs from outside the build, and skips the test visibly when it is absent.</summary>
internal static class Needs
{
    public static string RepositoryRoot { get; } = FindRepositoryRoot();

    /// <summary>A file or folder of the reference material that lies beside the checkout.</summary>
    public static string Shared(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", relativePath));
        Assert.SkipUnless(Path.Exists(path), $"needs ../shared/{relativePath}");
        return path;
    }

    /// <summary>A file as a released version wrote it.</summary>
    public static string Released(string version, string name) => Path.Combine(RepositoryRoot, "tests", "compatibility", version, name);

    /// <summary>A program on the PATH.</summary>
    public static string Tool(string name)
    {
        string? path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"needs {name} on the PATH");
        return path;
    }

    /// <summary>The folder of the tests' scripts for Node.js, if this package of theirs is installed.</summary>
    public static string Interop(string package)
    {
        string folder = Path.Combine(RepositoryRoot, "tests", "interop");
        Assert.SkipUnless(
            Directory.Exists(Path.Combine(folder, "node_modules", package)), "needs npm install --no-package-lock --prefix tests/interop");
        return folder;
    }

    /// <summary>Debian's Python, if it has numpy.</summary>
    public static string PythonWithNumpy()
    {
        const string Python = "/usr/bin/python3";
        Assert.SkipUnless(File.Exists(Python) && ChildProcess.Run(Python, "-c", "import numpy").ExitCode == 0, "needs python3-numpy");
        return Python;
    }

    /// <summary>A NativeAOT program that tools/publish.sh wrote from the sources as they are now.</summary>
    public static string Published(string program, string rid = "linux-x64")
    {
        string path = Path.Combine(RepositoryRoot, "artifacts", rid, program);
        Assert.SkipUnless(File.Exists(path), $"needs tools/publish.sh {rid}");
        Assert.SkipUnless(IsCurrent(RepositoryRoot, program, rid), $"needs tools/publish.sh {rid} again: {program} is of other sources");
        return path;
    }

    /// <summary>Whether a checkout's published program was built from its present sources.</summary>
    public static bool IsCurrent(string root, string program, string rid)
    {
        string stamp = Path.Combine(root, "artifacts", rid, $".{program}.sources");
        ChildProcess digest = ChildProcess.Run(Path.Combine(root, "tools", "source-digest.sh"), program);
        Assert.True(digest.ExitCode == 0, digest.Error);
        return File.Exists(stamp) && File.ReadAllText(stamp) == digest.Output;
    }

    private static string FindRepositoryRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Receiver.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
