using System.Net;
using System.Net.Sockets;
using Firmware.Simulation;
using Host.Cli;
using Host.Cli.Sim;
using Host.Tests.Support;
using Xunit;

namespace Host.Tests.Sim;

/// <summary>The tests here play vpcd themselves; <see cref="PcscTests"/> use the real one.</summary>
public sealed class VpcdTests : IDisposable
{
    private readonly Socket _listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    public VpcdTests() => _listener.Bind(new IPEndPoint(IPAddress.Loopback, 0));

    private int Port => ((IPEndPoint)_listener.LocalEndPoint).Port;

    public void Dispose() => _listener.Dispose();

    [Fact]
    public void SaysSoWhenVpcdIsNotListening()
    {
        CliRun run = CliRun.Of("sim", "--vpcd", $"{Port}");

        Assert.Equal((CommandLine.Refused, ""), (run.ExitCode, run.Output));
        Assert.Contains($"vpcd is not listening on 127.0.0.1:{Port}", run.Messages);
    }

    [Fact]
    public void PlaysACardThroughOddMessagesAndALostConnection()
    {
        byte[] message = NdefScript.Message(1000, 5);
        _listener.Listen();
        using RunningSim sim = new(new SimOptions { VpcdPort = Port });
        using (NetworkStream vpcd = Accept())
        {
            byte[] atr = Hex.Parse(Exchange(vpcd, "04"));
            Assert.Equal((13, "3B888001", 0), (atr.Length, Hex.Format(atr[..4]), atr[1..].Aggregate(0, (sum, next) => sum ^ next)));

            // An unknown control, an empty message, and power on in two pieces.
            vpcd.Write(Hex.Parse("000109 0000 00"));
            Thread.Sleep(50);
            vpcd.Write(Hex.Parse("0101"));
            Assert.Matches("^[0-9A-F]{8}9000$", Exchange(vpcd, "FFCA000000"));
            NdefScript.AssertWrites(message, apdus => apdus.Select(apdu => Exchange(vpcd, apdu)));

            // A reset drops the selection.
            vpcd.Write(Hex.Parse("000102"));
            Assert.StartsWith("6", Exchange(vpcd, "00B0000002"));
        }

        using NetworkStream again = Accept();
        NdefScript.AssertReads(message, apdus => apdus.Select(apdu => Exchange(again, apdu)));
        Assert.Contains("ignored the vpcd message '09'", sim.Messages);
        Assert.Equal("", sim.Stop().World.Violations);
    }

    private static string Exchange(NetworkStream vpcd, string body)
    {
        vpcd.Write(Hex.Parse($"{body.Length / 2:X4}{body}"));
        byte[] answer = new byte[(vpcd.ReadByte() << 8) | vpcd.ReadByte()];
        vpcd.ReadExactly(answer);
        return Hex.Format(answer);
    }

    private NetworkStream Accept()
    {
        Assert.True(_listener.Poll(TimeSpan.FromSeconds(20), SelectMode.SelectRead), "The simulator did not connect.");
        return new NetworkStream(_listener.Accept(), ownsSocket: true) { ReadTimeout = 20_000 };
    }
}
