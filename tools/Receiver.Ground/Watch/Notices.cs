using System.Threading.Channels;
using Receiver.Files;

namespace Receiver.Ground.Watch;

/// <summary>Writes messages on another thread, so that a terminal that has stalled cannot hold up the reading of records.</summary>
internal sealed class Notices : IDisposable
{
    private const int MaxWaiting = 100;

    private readonly Channel<string> _queue = Channel.CreateBounded<string>(MaxWaiting);
    private readonly Task _writing;

    public Notices(TextWriter error) => _writing = Task.Run(async () =>
    {
        await foreach (string message in _queue.Reader.ReadAllAsync())
        {
            error.WriteLine($"araim-ground: {Passwords.Hide(message)}");
        }
    });

    public void Post(string message) => _queue.Writer.TryWrite(message);

    public void Dispose()
    {
        _queue.Writer.Complete();
        _writing.Wait(TimeSpan.FromSeconds(1));
    }
}
