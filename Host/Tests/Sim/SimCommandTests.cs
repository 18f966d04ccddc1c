using Host.Cli;
using Host.Cli.Sim;
using Host.Tests.Support;
using Xunit;

namespace Host.Tests.Sim;

public sealed class SimCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--udp 1 --vpcd 2", "not both")]
    [InlineData("--udp 65536", "0 to 65535")]
    [InlineData("--udp x", "0 to 65535")]
    [InlineData("--udp", "--udp")]
    [InlineData("--vpcd 0", "1 to 65535")]
    [InlineData("--chip pn532", "rf430")]
    [InlineData("--board avr", "esp32")]
    public void WrongUsageIsNamed(string arguments, string expected)
    {
        CliRun run = CliRun.Of(["sim", .. arguments.Split(' ')]);

        Assert.Equal((CommandLine.WrongUsage, ""), (run.ExitCode, run.Output));
        Assert.Contains(expected, run.Messages);
    }

    [Theory]
    [InlineData(0, "is empty")]
    [InlineData(NdefScript.FullSize + 1, "32,765")]
    public void RefusesContentOfAnImpossibleLength(int length, string expected) =>
        AssertRefused(expected, "--udp", "0", "--ndef", _folder.Write("message", new byte[length]));

    [Fact]
    public void RefusesAStateThatIsAFileOrTooLarge()
    {
        AssertRefused("needs a folder", "--udp", "0", "--state", _folder.Write("large", new byte[300_000]));
        AssertRefused("more than the board can store", "--udp", "0", "--state", _folder.Root);
    }

    [Fact]
    public void RefusesAPortOrAFolderInUseAndStoresNothing()
    {
        using RunningSim sim = new(new SimOptions { StateFolder = _folder["busy"] });

        AssertRefused("in use by another simulator", "--udp", "0", "--state", _folder["busy"]);
        AssertRefused($"port {sim.Port} is in use", "--udp", $"{sim.Port}", "--state", _folder["new"], "--ndef", _folder.Write("message", [0xD0, 0, 0]));

        Assert.Equal([".lock"], Directory.GetFiles(_folder["new"]).Select(Path.GetFileName));
    }

    [Fact]
    public void ContentFromAFileIsServedAndKept()
    {
        byte[] message = NdefScript.Message(NdefScript.FullSize, 3);
        SimOptions options = new() { StateFolder = _folder["state"] };

        AssertServes(message, options with { NdefFile = _folder.Write("message", message) });
        AssertServes(message, options);
    }

    [Fact]
    public void AWriteSurvivesAKillRightAfterItsLastAnswer()
    {
        byte[] message = NdefScript.Message(NdefScript.FullSize, 4);
        using (ChildProcess sim = ChildProcess.Nfcfw("sim", "--udp", "0", "--state", _folder.Root))
        {
            using UdpReader reader = new(sim.ReadPort());
            NdefScript.AssertWrites(message, reader.Run);
        }

        AssertServes(message, new SimOptions { StateFolder = _folder.Root });
    }

    [Fact]
    public void AWriteThatCannotBeSavedEndsTheSession()
    {
        using RunningSim sim = new(new SimOptions { StateFolder = _folder["state"] });
        using UdpReader reader = new(sim.Port);
        reader.Run(NdefScript.Read(1)[..2]);
        Directory.CreateDirectory(_folder["state/.partial"]);

        reader.Send("106B 0200D60000050003D00000");
        SpinWait.SpinUntil(() => !sim.IsRunning, TimeSpan.FromSeconds(20));

        Assert.Contains(".partial", Assert.Throws<UnauthorizedAccessException>(sim.Stop).Message);
    }

    [Fact]
    public void SigtermEndsItCleanly()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        using ChildProcess sim = ChildProcess.Nfcfw("sim", "--udp", "0");
        Assert.StartsWith("ready", sim.ReadLine());

        Assert.Equal(CommandLine.Success, sim.Terminate().ExitCode);
    }

    private static void AssertRefused(string expected, params string[] arguments)
    {
        CliRun run = CliRun.Of(["sim", .. arguments]);
        Assert.Equal((CommandLine.Refused, ""), (run.ExitCode, run.Output));
        Assert.Contains(expected, run.Messages);
    }

    private static void AssertServes(byte[] message, SimOptions options)
    {
        using RunningSim sim = new(options);
        using UdpReader reader = new(sim.Port);
        NdefScript.AssertReads(message, reader.Run);
    }
}
