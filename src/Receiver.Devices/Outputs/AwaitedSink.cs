using System.Net.Sockets;

namespace Receiver.Devices.Outputs;

/// <summary>
/// A live run's listening socket that could not be had at the start. It is tried for again, and the run goes on meanwhile.
/// </summary>
internal sealed class AwaitedSink(string name, SocketException first, Func<Sink> open, TimeProvider clock) : Sink(name)
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(2);

    private readonly string _problem =
        $"{(first.SocketErrorCode == SocketError.AddressAlreadyInUse ? "the port is in use" : first.Message)}, and will be tried again";

    private long _triedAt = clock.GetTimestamp();
    private Sink? _sink;

    public override bool JoinsRecords => false;

    public override void Prepare() => throw new IOException(_problem, first);

    public override string? FindObstacle()
    {
        if (_sink is null && clock.GetElapsedTime(_triedAt) >= RetryInterval)
        {
            try
            {
                _triedAt = clock.GetTimestamp();
                _sink = open();
            }
            catch (SocketException)
            {
                // That has been told.
            }
        }

        return _sink is null ? _problem : null;
    }

    public override void Write(ReadOnlySpan<byte> bytes) => (_sink ?? throw new IOException(_problem, first)).Write(bytes);

    public override void Dispose() => _sink?.Dispose();
}
