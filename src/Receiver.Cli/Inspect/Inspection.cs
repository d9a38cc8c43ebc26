using Receiver.Devices.Sources;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Protocols;
using Receiver.Reporting;
using Receiver.Running;

namespace Receiver.Cli.Inspect;

/// <summary>What one constellation has in a stream.</summary>
internal sealed record ConstellationFindings(
    Constellation Constellation, int Tracked, List<string> Signals, List<(string Name, double Satellites)> Pairs, int Ephemerides, List<string> Unhealthy);

/// <summary>What a stream holds and what it lacks for integrity, once all of it has been read.</summary>
/// <param name="baud">The speed of the line, if there is one.</param>
internal sealed class Inspection(StreamSurvey survey, MonitorRun run, int? baud)
{
    public StreamSurvey Survey => survey;

    public bool HasLostBase => run.HasLostBase;

    public StreamStatistics Statistics => run.Monitor.Decoder.Statistics;

    public int? Baud => baud;

    /// <summary>Per second of the stream's own time, which is what a line must carry.</summary>
    public double? BytesPerSecond =>
        Statistics.Frames > 0 ? survey.BytesPerSecond ?? (Statistics.Bytes / (survey.Epochs * survey.IntervalSeconds)) : null;

    /// <summary>The load is then only what got through, and says nothing of what the line needs.</summary>
    public bool IsOverrun => StreamTrouble.OfLine(Statistics) is not null;

    public double? LineShare => BytesPerSecond * LineLoad.BitsPerByte / baud;

    public int? LeastBaud => BytesPerSecond is { } rate && !IsOverrun ? LineLoad.BaudFor(rate) : null;

    public List<ConstellationFindings> Constellations() =>
        [.. Enum.GetValues<Constellation>().Select(Findings).Where(found => found.Tracked > 0 || found.Ephemerides > 0)];

    /// <summary>Null without a base.</summary>
    public BaseFindings? Base => run is { Monitor.Base: { } station, Summary.Base: { } summary } ? new(station, summary) : null;

    /// <summary>What the monitor made of the stream.</summary>
    public IEnumerable<string> Notes() => RunOutcome.Describe(run.Summary);

    /// <summary>Why few epochs were available, and what would help; nothing if most were.</summary>
    public List<string> Shortfall() => [.. run.Summary.Shortfall.Explain()];

    /// <summary>Each thing that stands between this stream and the best protection, with what to do about it.</summary>
    public List<string> Missing()
    {
        List<string> missing = run.Summary.WhyNoPosition() is { } cause ? [cause] : run.Summary.Shortfall.LacksLevels ? Shortfall() : [];
        if (StreamTrouble.OfLine(Statistics) is { } line)
        {
            missing.InsertRange(0, missing is [var first, ..] && first.StartsWith(line, StringComparison.Ordinal) ? [] : [line]);
        }

        foreach (ConstellationFindings found in Constellations().Where(found => found.Tracked > 0 && !Statistics.LosesMostEpochs))
        {
            if (found.Pairs.Count == 0 && !(Base?.Summary.DifferentialEpochs > 0))
            {
                missing.Add($"{found.Constellation.Name()} has one frequency only and is not used; enable a second one ('araim configure')");
            }

            if (found.Ephemerides == 0)
            {
                missing.Add(StreamTrouble.OfEphemerides(Statistics, constellation => constellation == found.Constellation) is { } refused
                    ? $"{found.Constellation.Name()} is not used: {refused}"
                    : $"{found.Constellation.Name()} has no ephemerides and is not used; enable them, log for longer, or give --nav");
            }
        }

        if (Base is { Summary: { DifferentialEpochs: 0, MainObstacle: { } obstacle } })
        {
            missing.Add(obstacle);
        }

        if (LineShare > LineLoad.MaxShare && !IsOverrun)
        {
            missing.Add($"the line is {LineShare * 100:F0} % full at {baud} baud; {(LeastBaud is { } least ? $"use {least} baud" : "use USB")} or send less");
        }

        if (Statistics.ReceiverWarnings > Statistics.FullBufferWarnings)
        {
            missing.Add($"the receiver sent {Statistics.ReceiverWarnings} warnings, the last: {Statistics.LastReceiverWarning}");
        }

        return missing;
    }

    private ConstellationFindings Findings(Constellation constellation)
    {
        (int ephemerides, List<string> unhealthy) = (0, []);
        for (int number = 1; number <= constellation.MaxNumber(); number++)
        {
            var satellite = new SatelliteId(constellation, number);
            EphemerisStore store = run.Monitor.Decoder.Ephemerides;
            Ephemeris? latest = store.Latest(satellite, EphemerisStore.MainMessage(constellation))
                ?? store.Latest(satellite, EphemerisStore.SecondMessage(constellation));
            ephemerides += latest is null ? 0 : 1;
            unhealthy.AddRange(latest is { Unhealthy: true } ? [satellite.Name] : []);
        }

        return new ConstellationFindings(
            constellation, survey.Tracked(constellation).Count, survey.SignalsOf(constellation), survey.PairsOf(constellation), ephemerides, unhealthy);
    }
}
