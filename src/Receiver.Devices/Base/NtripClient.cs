using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text;
using Receiver.Protocols.Framing;

namespace Receiver.Devices.Base;

/// <summary>
/// Reads a mount point of an NTRIP caster, and connects again for ever. HTTP libraries refuse the answer of version 1, and
/// cannot send a position up a request that has been answered.
/// </summary>
internal sealed class NtripClient(NtripAddress address, string? password, Action<string> warn)
{
    /// <summary>Casters ban a client that knocks too often.</summary>
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(1), LongestPause = TimeSpan.FromSeconds(30);

    private static readonly TimeSpan AnswerPatience = TimeSpan.FromSeconds(10);

    /// <summary>A connection that a mobile network has lost is never closed. Some stations send only every 30 s.</summary>
    private static readonly TimeSpan MaxSilence = TimeSpan.FromSeconds(40);

    private static readonly TimeSpan PositionInterval = TimeSpan.FromSeconds(10), PositionRetry = TimeSpan.FromMilliseconds(200);

    private int _version = 2;
    private bool _versionIsSettled, _gaveData;

    private string NoSuchMount => $"has no mount point '{address.Mount}'";

    public void Run(BaseLink link)
    {
        string? told = null;
        for (TimeSpan pause = FirstPause; !link.Stop.IsCancellationRequested; pause = TimeSpan.FromTicks(Math.Min(2 * pause.Ticks, LongestPause.Ticks)))
        {
            _gaveData = false;
            string problem = Attempt(link);
            if (_gaveData)
            {
                (pause, told) = (FirstPause, null);
            }

            if (problem != told && !link.Stop.IsCancellationRequested)
            {
                warn($"the caster {address.Caster} {problem}; monitoring goes on, and it will be tried again");
            }

            (told, link.IsFailing) = (problem, true);
            link.Stop.WaitHandle.WaitOne(pause);
        }
    }

    /// <returns>Why it ended, to follow the caster's name.</returns>
    private string Attempt(BaseLink link)
    {
        try
        {
            // A caster of version 1 may hang up on a request of version 2, or refuse it.
            string? problem = Converse(link);
            if (problem is null && !_versionIsSettled)
            {
                _version = 3 - _version;
                problem = Converse(link);
            }

            return problem ?? "does not answer as an NTRIP caster";
        }
        catch (AuthenticationException error)
        {
            return $"gave no trusted TLS connection: {error.Message}";
        }
        catch (Exception error) when (error is IOException or SocketException or ObjectDisposedException or InvalidDataException)
        {
            string cause = (error.InnerException ?? error).Message;
            return _gaveData ? $"was lost: {cause}" : $"cannot be reached: {cause}";
        }
    }

    /// <returns>Null if the caster did not understand the request.</returns>
    private string? Converse(BaseLink link)
    {
        IPEndPoint peer = address.Caster.Resolve();
        using var socket = new Socket(peer.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        socket.SendTimeout = socket.ReceiveTimeout = (int)AnswerPatience.TotalMilliseconds;
        using CancellationTokenRegistration closing = link.Stop.Register(socket.Dispose);
        socket.Connect(peer);
        using Stream stream = Secure(new NetworkStream(socket));
        stream.Write(Request(link.Rover.ToGga()));
        var answer = new NtripAnswer(stream);
        _versionIsSettled |= answer.Outcome == NtripOutcome.Data;
        switch (answer.Outcome)
        {
            case NtripOutcome.NotUnderstood: return null;
            case NtripOutcome.NoSuchMount: return NoSuchMount;
            case NtripOutcome.NotAuthorized: return $"refused the user name or the password for '{address.Mount}'";
            case NtripOutcome.Refused: return $"refused the request with status {answer.Status}";
        }

        socket.ReceiveTimeout = (int)MaxSilence.TotalMilliseconds;
        return Relay(stream, answer, link) ? "closed the connection" : NoSuchMount;
    }

    private Stream Secure(NetworkStream plain)
    {
        if (!address.UsesTls)
        {
            return plain;
        }

        var secure = new SslStream(plain);
        secure.AuthenticateAsClient(address.Caster.Host);
        return secure;
    }

    private byte[] Request(byte[]? gga)
    {
        var request = new StringBuilder($"GET /{address.Mount} HTTP/1.{_version - 1}\r\n");
        request.Append("Host: ").Append(address.Caster).Append("\r\nUser-Agent: NTRIP araim\r\n");
        if (address.Authorization(password) is { } authorization)
        {
            request.Append("Authorization: Basic ").Append(authorization).Append("\r\n");
        }

        if (_version == 2)
        {
            request.Append("Ntrip-Version: Ntrip/2.0\r\nConnection: close\r\n");
            request.Append(gga is null ? "" : $"Ntrip-GGA: {Encoding.ASCII.GetString(gga)}");
        }

        return Encoding.ASCII.GetBytes(request.Append("\r\n").ToString());
    }

    /// <returns>False if the caster sent its table of mount points in place of data.</returns>
    private bool Relay(Stream stream, NtripAnswer answer, BaseLink link)
    {
        using var ended = new CancellationTokenSource();
        CancellationToken token = ended.Token;
        new Thread(() => SendPositions(stream, link.Rover, token)) { IsBackground = true, Name = "base gga" }.Start();
        try
        {
            byte[] buffer = new byte[4096];
            link.IsFailing = false;
            for (int count = answer.Read(buffer); count > 0; count = answer.Read(buffer))
            {
                ReadOnlySpan<byte> bytes = buffer.AsSpan(0, count);
                if (!_gaveData && NtripAnswer.IsSourceTable(bytes))
                {
                    return false;
                }

                // Text, such as the blank line after the answer of version 1, must not end the back-off.
                _gaveData |= bytes.ContainsAny(Frame.RtcmSync, Frame.UbxSync1);
                link.Offer(bytes);
            }

            return true;
        }
        finally
        {
            ended.Cancel();
        }
    }

    private static void SendPositions(Stream stream, RoverPlace rover, CancellationToken ended)
    {
        try
        {
            for (byte[]? gga = rover.ToGga(); !ended.IsCancellationRequested; gga = rover.ToGga())
            {
                stream.Write(gga);
                ended.WaitHandle.WaitOne(gga is null ? PositionRetry : PositionInterval);
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or InvalidOperationException)
        {
            // The reader meets the same end, and reports it.
        }
    }
}
