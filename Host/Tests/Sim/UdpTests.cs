using Host.Cli.Sim;
using Xunit;

namespace Host.Tests.Sim;

public sealed class UdpTests
{
    [Fact]
    public void CarriesAFullMessageForClientsThatNeverSwitchTheFieldOff()
    {
        byte[] message = NdefScript.Message(NdefScript.FullSize, 1);
        using RunningSim sim = new();
        using UdpReader first = new(sim.Port);
        using UdpReader second = new(sim.Port);

        NdefScript.AssertWrites(message, first.Run);
        NdefScript.AssertReads(message, second.Run);
        NdefScript.AssertReads(message, second.Run);

        Assert.Equal($"ready: rf430 on udp:127.0.0.1:{sim.Port}\n", sim.Output);
        Assert.Equal("", sim.Stop().World.Violations);
    }

    [Fact]
    public void AWriteThatLosesTheFieldLeavesTheOldMessage()
    {
        byte[] old = NdefScript.Message(700, 1);
        using RunningSim sim = new();
        using UdpReader reader = new(sim.Port);
        NdefScript.AssertWrites(old, reader.Run);

        reader.Run(NdefScript.Write(NdefScript.Message(900, 2))[..^2]);
        reader.Send("RFOFF");

        NdefScript.AssertReads(old, reader.Run);
    }

    [Fact]
    public void ADeselectedTagWakesOnlyForWupb()
    {
        using RunningSim sim = new();
        using UdpReader reader = new(sim.Port);
        reader.Activate();
        Assert.Equal("106B c2", reader.Exchange("106B c2"));

        reader.Send("106B 050000");
        string atqb = reader.Exchange("106B 050008");

        Assert.Equal("106B 00", reader.Exchange($"106B 1d{atqb[7..15]}00080100"));
    }

    [Fact]
    public void AClientThatAsksAgainWhileTheSimulatorIsHeldUpGetsOneAnswer()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGSTOP.");
        using ChildProcess sim = ChildProcess.Nfcfw("sim", "--udp", "0");
        using UdpReader reader = new(sim.ReadPort());
        reader.Activate();

        sim.Signal("STOP");
        Array.ForEach([$"106B 02{NdefScript.SelectApplication}", "106B b2", "106B b2"], reader.Send);
        sim.Signal("CONT");

        Assert.Equal("106B 029000", reader.Receive());
        Assert.Equal("106B 039000", reader.Exchange($"106B 03{NdefScript.SelectApplication}"));
        Assert.Equal("106B 039000", reader.Exchange("106B b3"));
    }

    [Fact]
    public void IgnoresMalformedDatagramsAndOtherTechnologies()
    {
        string[] malformed = ["", "106B", "106B 0", "106B zz", "105B 050010", "106X 26", "106B 05 00 10", "\u001b[2J\u00ff", $"106B {new string('0', 8000)}"];
        using RunningSim sim = new();
        using UdpReader reader = new(sim.Port);
        reader.Activate();

        Array.ForEach([.. malformed, "106A 3000", "212F 0204"], reader.Send);

        Assert.Equal("9000", reader.Transceive(NdefScript.SelectApplication));
        Assert.Equal(malformed.Length, sim.Messages.Split('\n').Count(line => line.StartsWith("ignored the datagram", StringComparison.Ordinal) && line.Length < 160));
        Assert.DoesNotContain('\u001b', sim.Messages);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void PrintsViolationsAlwaysAndTrafficOnRequest(bool trace)
    {
        using RunningSim sim = new(new SimOptions { Trace = trace });
        using UdpReader reader = new(sim.Port);

        reader.Run(NdefScript.Read(1)[..3]);
        sim.Stop().World.Violate("part", "a rule");

        Assert.Contains("VIOLATION a rule", sim.Messages);
        Assert.Equal(trace, sim.Messages.Contains("> 050010  REQB", StringComparison.Ordinal));
        Assert.Equal(trace, sim.Messages.Contains("Read Binary", StringComparison.Ordinal));
    }
}
