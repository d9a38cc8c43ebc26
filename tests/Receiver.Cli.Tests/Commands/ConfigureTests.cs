using System.Buffers;
using System.Text;
using Receiver.Cli.Configure;
using Receiver.Files;
using Receiver.Protocols;
using Receiver.Protocols.Framing;
using Receiver.Simulation;

namespace Receiver.Cli.Tests;

/// <summary>The keys here are written out from u-blox's tables, and not taken from the program.</summary>
public sealed class ConfigureTests
{
    private const uint RawxOnUart1 = 0x209102A5, SfrbxOnUart1 = 0x20910232, BaudOfUart1 = 0x40520001;
    private const uint GalileoE5a = 0x10310009, GalileoE5b = 0x1031000A, BeiDouB2I = 0x1031000E;
    private const uint GpsL2C = 0x10310003, GpsL5 = 0x10310004, BeiDouB1I = 0x1031000D, BeiDouB1C = 0x1031000F, BeiDouB2a = 0x10310028;
    private const uint L5HealthOverride = 0x10320001;

    [Fact]
    public void A_gate_gets_NAV_PVT_and_no_raw_observations_on_UART1()
    {
        using var receiver = new FakeReceiver("ZED-F9P", baud: 230400);
        using (var link = new Devices.Ublox.UbxLink(receiver.Path, 230400, TimeProvider.System))
        {
            new Devices.Ublox.UbloxSetup(link, Devices.Ublox.UbloxPort.Usb, save: false, _ => { }).PrepareGate(230400);
        }

        Assert.Equal([1u, 1u, 0u, 0u], new[] { 0x20910007u, 0x20910009u, RawxOnUart1, SfrbxOnUart1 }.Select(key => receiver.Values[key]));
    }

    [Fact]
    public void Readying_a_gate_needs_another_port_than_the_one_that_it_takes() => Assert.Contains(
        "gives UART1 to the gate", ChildProcess.Run(RunningProgram.Araim, "configure", "/dev/ttyAbsent", "--gate-baud", "230400").Error);

    [Fact]
    public void An_f9p_is_found_at_its_speed_and_set_in_ram_and_a_refused_signal_is_only_reported()
    {
        using var receiver = new FakeReceiver("ZED-F9P", baud: 115200, refused: [BeiDouB2I, BeiDouB2a]);
        string output = Configure(new(receiver.Path, RateHertz: 5));
        Assert.Equal([1u, 1u, 1u, 200u], new[] { RawxOnUart1, SfrbxOnUart1, GalileoE5b, 0x30210001u }.Select(key => receiver.Values[key]));
        Assert.Equal([1], receiver.Layers);
        Assert.Contains("BeiDou B1I with B2I: refused", output);
        Assert.Contains("Galileo: E1/E5b", output);
        Assert.DoesNotContain(L5HealthOverride, receiver.Values.Keys);
    }

    [Theory]
    [InlineData("ZED-F9T", GpsL2C, GalileoE5b, BeiDouB2I)]
    [InlineData("NEO-F10T", GpsL2C, GalileoE5b, BeiDouB1I)]
    public void An_l1_l5_receiver_gets_those_signals_and_the_health_override_whatever_its_name(string model, params uint[] refused)
    {
        using var receiver = new FakeReceiver(model, baud: 38400, refused, SignalPlan.L1L5);
        Assert.Contains("GPS: L1/L5", Configure(new(receiver.Path, Baud: 38400)));
        Assert.All([GpsL5, GalileoE5a, BeiDouB1C, BeiDouB2a, L5HealthOverride], key => Assert.Equal(1u, receiver.Values[key]));
    }

    [Fact]
    public void Interference_is_reported_once_a_second_and_firmware_without_sec_sig_still_does()
    {
        const uint MonRfOnUart1 = 0x2091035A, SecSigOnUart1 = 0x20910635, NavStatusOnUart1 = 0x2091001B;
        using var receiver = new FakeReceiver("ZED-F9P", baud: 115200, refused: [SecSigOnUart1]);
        Assert.Contains("SEC-SIG (optional): refused", Configure(new(receiver.Path, Baud: 115200, RateHertz: 5)));
        Assert.Equal((5u, 5u), (receiver.Values[MonRfOnUart1], receiver.Values[NavStatusOnUart1]));
    }

    [Fact]
    public void One_frequency_is_a_failure_although_every_setting_was_accepted()
    {
        using var receiver = new FakeReceiver("u-blox", baud: 38400, signals: SignalPlan.L1);
        IOException error = Assert.Throws<IOException>(() => Configure(new(receiver.Path, Baud: 38400) { ListenTime = TimeSpan.FromSeconds(3) }));
        Assert.Contains("no signal pair arrives", error.Message);
    }

    [Fact]
    public void A_receiver_that_pairs_only_beidou_2_is_told_so()
    {
        using var receiver = new FakeReceiver("u-blox", baud: 38400, signals: SignalPlan.L1L2B2I);
        Assert.Contains("largely retired", Configure(new(receiver.Path, Baud: 38400)));
    }

    [Fact]
    public void An_x20_gets_its_own_signals_and_a_new_speed_saved_to_flash()
    {
        using var receiver = new FakeReceiver("ZED-X20P", baud: 38400);
        Configure(new(receiver.Path, Baud: 38400, NewBaud: 230400, Save: true));
        Assert.Equal(
            (230400u, true, false), (receiver.Values[BaudOfUart1], receiver.Values.ContainsKey(GalileoE5a), receiver.Values.ContainsKey(GalileoE5b)));
        Assert.Contains(7, receiver.Layers);
    }

    [Fact]
    public void A_receiver_without_raw_output_is_a_failure_that_says_so()
    {
        using var receiver = new FakeReceiver("NEO-F10N", baud: 38400, refused: [RawxOnUart1]);
        Assert.Matches("refuses RXM-RAWX.*F10T", Assert.Throws<InputException>(() => Configure(new(receiver.Path, Baud: 38400))).Message);
    }

    [Fact]
    public void Silence_is_a_failure_that_says_what_to_check()
    {
        using var port = new PseudoTerminal();
        Assert.Contains("RX pin", Assert.Throws<InputException>(() => Configure(new(port.Path, Baud: 38400))).Message);
    }

    private static string Configure(ConfigureCommand.Request request)
    {
        var output = new StringWriter();
        Assert.Equal(0, ConfigureCommand.Execute(request, output));
        return output.ToString();
    }

    /// <summary>Answers only at its own speed, and sends observations once RAWX is on.</summary>
    private sealed class FakeReceiver : IDisposable
    {
        private readonly PseudoTerminal _port = new();
        private readonly Queue<byte[]> _epochs;
        private readonly Thread _thread;
        private readonly string _model;
        private readonly uint[] _refused;
        private volatile bool _ending;

        public FakeReceiver(string model, uint baud, uint[]? refused = null, SignalPlan signals = SignalPlan.L1L2)
        {
            (_model, _refused, Values[BaudOfUart1]) = (model, refused ?? [], baud);
            _epochs = new(Recordings.Epochs(600, new SimulationSettings { Constellations = "GEC", Signals = signals }));
            _thread = new Thread(Serve) { IsBackground = true };
            _thread.Start();
        }

        public string Path => _port.Path;

        public Dictionary<uint, uint> Values { get; } = [];

        public HashSet<int> Layers { get; } = [];

        public void Dispose()
        {
            _ending = true;
            _thread.Join(TimeSpan.FromSeconds(5));
            _port.Dispose();
        }

        private void Serve()
        {
            var framer = new Framer(new StreamStatistics());
            byte[] buffer = new byte[1024];
            while (!_ending)
            {
                int count = Math.Max(0, _port.FarEnd.Read(buffer, 200));
                framer.Append(buffer.AsSpan(0, _port.Baud == Values[BaudOfUart1] ? count : 0));
                var output = new ArrayBufferWriter<byte>();
                while (framer.TryRead(out Frame frame))
                {
                    Answer(frame.Type, frame.Payload.ToArray(), output);
                }

                output.Write(count == 0 && Values.ContainsKey(RawxOnUart1) && _epochs.TryDequeue(out byte[]? epoch) ? epoch : []);
                _port.FarEnd.Write(output.WrittenSpan);
            }
        }

        private void Answer(int type, byte[] payload, IBufferWriter<byte> output)
        {
            if (type == 0x0A04)
            {
                Frame.WriteUbx(output, type,
                    Encoding.ASCII.GetBytes(new string('\0', 40) + "PROTVER=27.31".PadRight(30, '\0') + $"MOD={_model}".PadRight(30, '\0')));
                return;
            }

            var values = new Dictionary<uint, uint>();
            for (int at = 4, size; at < payload.Length; at += 4 + size)
            {
                size = payload[at + 3] >> 4 == 4 ? 4 : payload[at + 3] >> 4 == 3 ? 2 : 1;
                values[BitConverter.ToUInt32(payload, at)] = BitConverter.ToUInt32([.. payload.AsSpan(at + 4, size), 0, 0, 0]);
            }

            bool accepted = type == 0x068A && !_refused.Any(values.ContainsKey);
            foreach ((uint key, uint value) in accepted ? values : [])
            {
                Values[key] = value;
                Layers.Add(payload[1]);
            }

            Frame.WriteUbx(output, accepted ? 0x0501 : 0x0500, [0x06, 0x8A]);
        }
    }
}
