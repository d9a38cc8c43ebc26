using Receiver.Devices.Panel;
using Receiver.Monitor;
using Receiver.Reporting.Encoders;

namespace Receiver.Devices.Outputs;

/// <summary>Hands each report to every output, and the raw stream to the recording. It owns all that it is given.</summary>
internal sealed class Publisher : IDisposable
{
    private readonly List<(ReportEncoder Encoder, IOutput Output)> _outputs = [];
    private int _lastCount;

    public Annunciator? Annunciator { get; set; }

    public IOutput? Recording { get; set; }

    public IOutput? BaseRecording { get; set; }

    /// <summary>Sees each report before the outputs do.</summary>
    public Action<EpochReport>? Observer { get; set; }

    /// <summary>Whether nobody is left to tell, as after "araim run ... | head".</summary>
    public bool Abandoned => Annunciator is null && Recording is null && _outputs.Count > 0 && _outputs.TrueForAll(pair => pair.Output.Closed);

    /// <param name="isLast">It waits until the others have had their records, also those that are added later.</param>
    public void Add(ReportEncoder encoder, IOutput output, bool isLast = false)
    {
        _outputs.Insert(_outputs.Count - _lastCount, (encoder, output));
        _lastCount += isLast ? 1 : 0;
    }

    public void Publish(EpochReport report)
    {
        Annunciator?.Show(report);
        Observer?.Invoke(report);
        foreach ((ReportEncoder encoder, IOutput output) in _outputs)
        {
            output.Send(encoder.Encode(report));
        }
    }

    public void Flush()
    {
        Recording?.Flush();
        BaseRecording?.Flush();
        foreach ((_, IOutput output) in _outputs)
        {
            output.Flush();
        }
    }

    public void Dispose()
    {
        Annunciator?.Dispose();
        Recording?.Dispose();
        BaseRecording?.Dispose();
        _outputs.ForEach(pair => pair.Output.Dispose());
    }
}
