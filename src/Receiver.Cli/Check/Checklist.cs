namespace Receiver.Cli.Check;

/// <summary>Prints each finding of "araim check" as it is made, and counts them.</summary>
internal sealed class Checklist(TextWriter output)
{
    private int _passed;
    private int _warnings;

    public int Failures { get; private set; }

    public void Pass(string subject, string finding)
    {
        _passed++;
        Print("ok", subject, finding);
    }

    /// <summary>Something to think about, with which the box still works.</summary>
    public void Warn(string subject, string finding)
    {
        _warnings++;
        Print("warn", subject, finding);
    }

    public void Fail(string subject, string finding)
    {
        Failures++;
        Print("FAIL", subject, finding);
    }

    /// <summary>Says what is happening, where that takes time or wants watching.</summary>
    public void Tell(string subject, string step) => Print("..", subject, step);

    public void Conclude() => output.WriteLine($"{_passed} passed, {_warnings} to consider, {Failures} failed");

    private void Print(string mark, string subject, string text) => output.WriteLine($"{mark,-5} {subject}: {text}");
}
