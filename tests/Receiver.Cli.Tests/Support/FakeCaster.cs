using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Receiver.Cli.Tests;

/// <summary>A caster on the loopback address that answers as a test tells it to, and keeps every line that it is sent.</summary>
internal sealed class FakeCaster : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<string> _heard = [];
    private readonly X509Certificate2? _certificate;

    /// <param name="answer">Given the request, and a way to wait for the next line. Returns the bytes to send, or null to hang up.</param>
    public FakeCaster(Func<string, Func<string?>, byte[]?> answer, bool usesTls = false)
    {
        _certificate = usesTls ? SelfSigned() : null;
        _listener.Start();
        Port = ((IPEndPoint)_listener.LocalEndpoint).Port;
        new Thread(() => Serve(answer)) { IsBackground = true }.Start();
    }

    public int Port { get; }

    public string[] Heard => [.. _heard];

    public string CertificatePem => _certificate!.ExportCertificatePem();

    public void Dispose()
    {
        _listener.Dispose();
        _certificate?.Dispose();
    }

    private static X509Certificate2 SelfSigned()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=caster", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        DateTimeOffset now = TimeProvider.System.GetUtcNow();
        return request.CreateSelfSigned(now.AddDays(-1), now.AddDays(1));
    }

    private void Serve(Func<string, Func<string?>, byte[]?> answer)
    {
        try
        {
            while (true)
            {
                using TcpClient client = _listener.AcceptTcpClient();
                Converse(client.GetStream(), answer);
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException or InvalidOperationException)
        {
            // The test is over.
        }
    }

    private void Converse(Stream plain, Func<string, Func<string?>, byte[]?> answer)
    {
        try
        {
            using Stream stream = _certificate is null ? plain : new SslStream(plain);
            (stream as SslStream)?.AuthenticateAsServer(_certificate!);
            using var reader = new StreamReader(stream, Encoding.Latin1);
            string? Next()
            {
                string? line = reader.ReadLine();
                _heard.Enqueue(line ?? "");
                return line;
            }

            var request = new StringBuilder();
            while (Next() is { Length: > 0 } line)
            {
                request.AppendLine(line);
            }

            if (answer(request.ToString(), Next) is { } bytes)
            {
                stream.Write(bytes);
                while (Next() is not null)
                {
                }
            }
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            // The client has gone.
        }
    }
}
