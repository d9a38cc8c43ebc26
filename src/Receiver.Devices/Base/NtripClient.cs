using System.Diagnostics;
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
    /// <summary>A connection that a mobile network has lost is never closed. Some stations send only every 30 s.</summary>
    private static readonly TimeSpan MaxSilence = TimeSpan.FromSeconds(40);

    private static readonly TimeSpan PositionInterval = TimeSpan.FromSeconds(10), PositionRetry = TimeSpan.FromMilliseconds(200);

    /// <summary>For the text that follows a refusal.</summary>
    private static readonly TimeSpan ReasonPatience = TimeSpan.FromSeconds(0.5);

    private int _version = 2;
    private bool _versionIsSettled;

    /// <summary>When this attempt's first and last data came; null without any.</summary>
    private (long First, long Last)? _data;

    public TimeSpan AnswerPatience { get; init; } = TimeSpan.FromSeconds(10);

    public void Run(BaseLink link)
    {
        (var pause, var told) = (new RetryPause(), new HashSet<string>());
        while (!link.Stop.IsCancellationRequested)
        {
            _data = null;
            End end = Attempt(link);
            TimeSpan withData = _data is var (first, last) ? Stopwatch.GetElapsedTime(first, last) : TimeSpan.Zero;
            if (withData >= RetryPause.Sound)
            {
                told.Clear();
            }

            if (told.Add(end.Problem) && !link.Stop.IsCancellationRequested)
            {
                warn($"the caster {address.Caster} {end.Problem}; monitoring goes on, and it will be tried again");
            }

            link.IsFailing = true;
            link.Stop.WaitHandle.WaitOne(pause.Next(end.Ending, withData));
        }
    }

    /// <summary>A caster of version 1 may hang up on a request of version 2, refuse it, or never answer.</summary>
    private End Attempt(BaseLink link)
    {
        End end = Converse(link);
        if (end.MayBeVersion && !_versionIsSettled && !link.Stop.IsCancellationRequested)
        {
            _version = 3 - _version;
            end = Converse(link);
        }

        return end;
    }

    private End Converse(BaseLink link)
    {
        bool isConnected = false;
        try
        {
            IPEndPoint peer = address.Caster.Resolve();
            using var socket = new Socket(peer.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.SendTimeout = socket.ReceiveTimeout = (int)AnswerPatience.TotalMilliseconds;
            using CancellationTokenRegistration closing = link.Stop.Register(socket.Dispose);
            socket.Connect(peer);
            isConnected = true;
            return Converse(socket, link);
        }
        catch (AuthenticationException error)
        {
            return new End($"gave no trusted TLS connection: {error.Message}", Ending.Dropped);
        }
        catch (Exception error) when (error is IOException or SocketException or ObjectDisposedException or InvalidDataException)
        {
            string cause = (error.InnerException ?? error).Message;
            bool isSilent = error.InnerException is SocketException { SocketErrorCode: SocketError.TimedOut or SocketError.WouldBlock };
            return !isConnected ? new End($"cannot be reached: {cause}", Ending.Unreached)
                : _data is not null ? new End($"was lost: {cause}", Ending.Dropped)
                : new End(isSilent ? "takes the connection and then stays silent"
                    : $"gave an answer that cannot be read: {cause}", Ending.Dropped, true);
        }
    }

    private End Converse(Socket socket, BaseLink link)
    {
        using Stream stream = Secure(new NetworkStream(socket));
        stream.Write(Request(link.Rover.ToGga()));
        var answer = new NtripAnswer(stream);
        socket.ReceiveTimeout = (int)(answer.Outcome == NtripOutcome.Data ? MaxSilence : ReasonPatience).TotalMilliseconds;
        return answer.Explain() switch
        {
            NtripOutcome.Data when Relay(stream, answer, link) => new End("closed the connection", Ending.Dropped),
            NtripOutcome.NotUnderstood =>
                new End("does not answer as an NTRIP caster, in either version", Ending.Refused, MayBeVersion: true),
            NtripOutcome.WebPage =>
                new End("answers with a web page, and not with corrections; check the port", Ending.Refused, MayBeVersion: true),
            NtripOutcome.Banned =>
                new End("has banned this address or user, as after too many attempts; wait, or ask its operator", Ending.Refused),
            NtripOutcome.NotAuthorized => new End($"refused the user name or the password for '{address.Mount}'", Ending.Refused),
            NtripOutcome.Forbidden =>
                new End($"forbids '{address.Mount}' to this user (status 403); check the account, and the user name and password",
                Ending.Refused),
            NtripOutcome.Refused => new End($"refused the request with status {answer.Status}", Ending.Refused),
            _ => new End($"has no mount point '{address.Mount}'", Ending.Refused),
        };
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
                if (_data is null && NtripAnswer.IsSourceTable(bytes))
                {
                    return false;
                }

                // Text, such as the blank line after the answer of version 1, must not end the back-off.
                if (bytes.ContainsAny(Frame.RtcmSync, Frame.UbxSync1))
                {
                    (_data, _versionIsSettled) = ((_data?.First ?? Stopwatch.GetTimestamp(), Stopwatch.GetTimestamp()), true);
                }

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

    /// <param name="Problem">To follow the caster's name.</param>
    /// <param name="MayBeVersion">The other version of NTRIP might fare better.</param>
    private readonly record struct End(string Problem, Ending Ending, bool MayBeVersion = false);
}
