using System.Net;
using System.Net.Sockets;
using System.Text;
using CsCheck;
using Receiver.Devices.Base;
using Receiver.Files;

namespace Receiver.Cli.Tests;

/// <summary>The NTRIP client against casters on the loopback address, with a recorded rover.</summary>
public sealed class NtripTests : IDisposable
{
    private const string Password = "s3cr:et@/x", Login = $"user:{Password}@127.0.0.1";

    private static readonly byte[] Corrections = Recordings.Base(12).Joined();

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("ICY 200 OK\r\n", false)]
    [InlineData("ICY 200 OK\r\nServer: old\r\n\r\n", false)]
    [InlineData("HTTP/1.1 200 OK\r\nContent-Type: gnss/data\r\n\r\n", false)]
    [InlineData("HTTP/1.1 200 OK\r\ntransfer-encoding: Chunked\r\n\r\n", true)]
    public void Either_version_gives_the_records_of_the_same_bytes_in_a_file(string head, bool isChunked)
    {
        byte[] body = isChunked ? [.. Corrections.Chunk(171).SelectMany(chunk => (byte[])[.. Ascii($"{chunk.Length:x};n=1\r\n"), .. chunk, .. "\r\n"u8])] : Corrections;
        using var caster = new FakeCaster((_, _) => [.. Ascii(head), .. body]);
        ChildProcess run = Run($"ntrip://{Login}:{caster.Port}/MOUNT");

        Assert.Equal(Run(_folder.Write("base.rtcm3", Corrections)).Lines, run.Lines);
        Assert.All(run.Lines, line => Assert.Contains("\"mode\":\"differential\"", line));
        Assert.Equal("GET /MOUNT HTTP/1.1", caster.Heard[0]);
        Assert.Contains($"Authorization: Basic {Convert.ToBase64String(Ascii($"user:{Password}"))}", caster.Heard);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TLS_works_with_a_trusted_certificate_only_and_the_password_may_come_from_the_environment(bool isTrusted)
    {
        using var caster = new FakeCaster((_, _) => [.. "ICY 200 OK\r\n"u8, .. Corrections], usesTls: true);
        ChildProcess run = Run(
            $"ntrips://user@127.0.0.1:{caster.Port}/MOUNT", $"ARAIM_BASE_PASSWORD={Password}",
            $"SSL_CERT_FILE={_folder.Write("trusted.pem", isTrusted ? caster.CertificatePem : "")}");

        Assert.Equal(isTrusted, run.Output.Contains("\"mode\":\"differential\"", StringComparison.Ordinal));
        Assert.Equal(isTrusted, caster.Heard.Contains($"Authorization: Basic {Convert.ToBase64String(Ascii($"user:{Password}"))}"));
        Assert.Equal(!isTrusted, run.Error.Contains("gave no trusted TLS connection", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("SOURCETABLE 200 OK\r\n\r\nENDSOURCETABLE\r\n", "has no mount point 'MOUNT'")]
    [InlineData("HTTP/1.1 200 OK\r\nContent-Type: gnss/sourcetable\r\n\r\n", "has no mount point 'MOUNT'")]
    [InlineData("HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\n\r\nSTR;OTHER;;RTCM 3\r\nENDSOURCETABLE\r\n", "has no mount point 'MOUNT'")]
    [InlineData("HTTP/1.1 404 Not Found\r\n\r\n", "has no mount point 'MOUNT'")]
    [InlineData("HTTP/1.0 401 Unauthorized\r\n\r\n", "refused the user name or the password")]
    [InlineData("HTTP/1.1 403 Forbidden\r\n\r\nYour address is banned", "has banned this address")]
    [InlineData("HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<p>You have been Banned</p>", "has banned this address")]
    [InlineData("HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<p>Welcome</p>", "answers with a web page")]
    [InlineData("HTTP/1.1 403 Forbidden\r\n\r\n", "forbids 'MOUNT' to this user")]
    [InlineData("HTTP/1.1 503 Busy\r\n\r\n", "refused the request with status 503")]
    [InlineData("SSH-2.0\r\n", "does not answer as an NTRIP caster")]
    [InlineData(null, "cannot be reached")]
    public void A_casters_refusal_is_named_and_standalone_monitoring_goes_on(string? answer, string message)
    {
        using var caster = new FakeCaster((_, _) => Ascii(answer ?? ""));
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        ChildProcess run = Run($"ntrip://{Login}:{(answer is null ? ((IPEndPoint)closed.LocalEndPoint!).Port : caster.Port)}/MOUNT");

        Assert.Contains(message, run.Error);
        Assert.DoesNotContain("s3cr", run.Error + run.Output);
        Assert.Equal((0, 10), (run.ExitCode, run.Lines.Count(line => line.Contains("\"status\":\"ok\"", StringComparison.Ordinal))));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void After_a_silent_or_unreadable_answer_version_1_is_tried(bool isSilent)
    {
        string answer = isSilent ? "" : $"HTTP/1.1 200 OK\r\n{new string('?', 5000)}";
        using var caster =
            new FakeCaster((request, _) => request.Contains("Ntrip/2.0") ? Ascii(answer) : [.. "ICY 200 OK\r\n"u8, .. Corrections]);
        NtripAddress address = NtripAddress.Parse($"ntrip://127.0.0.1:{caster.Port}/M")!;
        var client = new NtripClient(address, null, _ => { }) { AnswerPatience = TimeSpan.FromSeconds(1) };
        using var link = new BaseLink(keepsAll: true, client.Run);
        RunningProgram.Await(() => link.Queue.Read(new byte[100]) > 0);
        Assert.Equal("GET /M HTTP/1.0", caster.Heard.Last(line => line.StartsWith("GET", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData((int)Ending.Dropped, 1, 75, 7)]
    [InlineData((int)Ending.Refused, 0, 86_400, 149)]
    [InlineData((int)Ending.Dropped, 30, 75, 75)]
    public void The_pause_grows_until_a_connection_has_given_30_s_of_data(int ending, int dataSeconds, int seconds, int expected)
    {
        (var pause, int attempts) = (new RetryPause(), 0);
        for (double paused = 0; paused < seconds; attempts++)
        {
            paused += pause.Next((Ending)ending, TimeSpan.FromSeconds(dataSeconds)).TotalSeconds;
        }

        Assert.Equal(expected, attempts);
    }

    [Fact]
    public void A_caster_that_sends_one_epoch_and_closes_is_named_once()
    {
        byte[] epoch = Recordings.Base(1)[0];
        using var caster = new FakeCaster((_, _) =>
            [.. Ascii($"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n{epoch.Length:x}\r\n"), .. epoch, .. "\r\n0\r\n\r\n"u8]);
        using var program =
            new RunningProgram(RunningProgram.Araim, "run", "-", "--live", "--base", $"ntrip://127.0.0.1:{caster.Port}/MOUNT");
        RunningProgram.Await(() => caster.Heard.Count(line => line.StartsWith("GET", StringComparison.Ordinal)) >= 3);
        program.Stop();
        Assert.Single(program.Error.Split('\n'), line => line.Contains("the caster", StringComparison.Ordinal));
    }

    [Fact]
    public void A_caster_that_accepts_and_sends_no_frame_is_named_once()
    {
        using var caster = new FakeCaster((_, _) => Ascii("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\n\r\n\r\n0\r\n\r\n"));
        using var program =
            new RunningProgram(RunningProgram.Araim, "run", "-", "--live", "--base", $"ntrip://127.0.0.1:{caster.Port}/MOUNT");
        RunningProgram.Await(() => caster.Heard.Count(line => line.StartsWith("GET", StringComparison.Ordinal)) >= 3);
        program.Stop();
        Assert.Single(program.Error.Split('\n'), line => line.Contains("closed the connection", StringComparison.Ordinal));
    }

    [Fact]
    public void A_rover_with_one_frequency_sends_its_position_up_for_a_virtual_station()
    {
        using var caster = new FakeCaster((_, _) => "ICY 200 OK\r\n"u8.ToArray());
        using var program = new RunningProgram(RunningProgram.Araim, "run", "-", "--base", $"ntrip://127.0.0.1:{caster.Port}/VRS");
        program.Input.Write(Recordings.Epochs(2, new() { Signals = Simulation.SignalPlan.L1 }).Joined());
        program.Input.Flush();
        RunningProgram.Await(() => caster.Heard.Any(line => line.StartsWith("$GPGGA", StringComparison.Ordinal)));
        string sentence = caster.Heard.First(line => line.StartsWith("$GPGGA", StringComparison.Ordinal));
        DateTimeOffset any = default;
        var gga = (Iot.Device.Nmea0183.Sentences.GlobalPositioningSystemFixData)
            Iot.Device.Nmea0183.TalkerSentence.FromSentenceString(sentence, out _)!.TryGetTypedValue(ref any)!;

        Assert.Equal(47, gga.LatitudeDegrees!.Value, 0.001);
        Assert.Equal(8, gga.LongitudeDegrees!.Value, 0.001);
    }

    [Theory]
    [InlineData("run", "x.ubx", "--base", $"ntrip://{Login}:99999/MOUNT")]
    [InlineData("run", "x.ubx", "--base", $"http://{Login}:2101/MOUNT")]
    [InlineData("run", "x.ubx", "--base", "user:s3cret@127.0.0.1:2101/MOUNT")]
    [InlineData("run", "x.ubx", "--base", "user:s3cr'e t://x@127.0.0.1:2101/MOUNT")]
    [InlineData("run", $"ntrip://{Login}:2101/MOUNT")]
    [InlineData("run", "x.ubx", $"--bsae=ntrip://{Login}:2101/MOUNT")]
    [InlineData("demo", $"ntrip://{Login}:2101/MOUNT")]
    public void A_mistyped_address_is_refused_without_its_password(params string[] arguments)
    {
        ChildProcess run = ChildProcess.Run(RunningProgram.Araim, arguments);
        Assert.NotEqual(0, run.ExitCode);
        Assert.DoesNotContain("s3cr", run.Error + run.Output);
    }

    [Fact]
    public void An_address_without_a_mount_point_is_shown_beside_the_right_form() => Assert.Contains(
        "'ntrip://user:***@127.0.0.1:2101' must be ntrip://USER:PASSWORD@HOST:PORT/MOUNT", Run($"ntrip://{Login}:2101").Error);

    [Fact]
    public void Any_password_reaches_the_caster_whole_and_no_message() => Gen.String[Gen.Char[' ', '~'], 1, 80].Check(200, password =>
    {
        string address = $"ntrip://user:{Uri.EscapeDataString(password)}@host/MOUNT", raw = $"'ntrip://user:{password}@host/MOUNT' is wrong";
        Assert.Equal(Convert.ToBase64String(Ascii($"user:{password}")), NtripAddress.Parse(address)!.Authorization(null));
        Assert.Equal("host:2101/MOUNT", NtripAddress.Parse(address)!.ToString());
        Assert.Equal("'ntrip://user:***@host/MOUNT' is wrong", Passwords.Hide(raw));
        Assert.Equal("user:***@host/MOUNT", Passwords.HideInValue($"user:x{password}@host/MOUNT"));
    });

    private static byte[] Ascii(string text) => Encoding.ASCII.GetBytes(text);

    private ChildProcess Run(string station, params string[] environment) => ChildProcess.Run(
        "env", [.. environment, RunningProgram.Araim, "run", _folder.Write("rover.ubx", Recordings.Rover(10).Joined()), "--base", station, .. Recordings.Arguments]);
}
