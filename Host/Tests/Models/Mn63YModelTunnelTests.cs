using Firmware.Simulation;
using Firmware.Simulation.Mn63Y;
using Firmware.Simulation.Readers;
using Xunit;
using static Host.Tests.Models.Mn63YBench;

namespace Host.Tests.Models;

public class Mn63YModelTunnelTests
{
    private const string ReadTwo = "00B0412302";
    private const string WriteTwo = "00D6412302BEEF";
    private const string Zeros = "00000000000000000000000000000000";
    private const string Block = "00112233445566778899AABBCCDDEEFF";

    [Theory]
    [InlineData(ReadTwo, "01412302", "F8CAFE", "CAFE9000")]
    [InlineData(ReadTwo, "01412302", "E8", "5100")]
    [InlineData(WriteTwo, "03412302BEEF", "F8", "9000")]
    [InlineData("00B0612030", "01612010", "F8" + Block, Zeros + Block + Zeros + "9000")]
    [InlineData("00D6712030" + Zeros + Block + Zeros, "03712010" + Block, "F8", "9000")]
    public void ARequestReachesTheHostAndItsAnswerTheReader(string apdu, string query, string answer, string response)
    {
        for (int bits = 0; bits < Mn63YReadings.Count; bits += 31)
        {
            Mn63YBench bench = Request(apdu, new(bits));
            Assert.False(bench.Nirq.Level);
            Assert.Equal(query, bench.Command("28", query.Length / 2));
            bench.Send(answer);
            bench.World.RunFor(3 * Ms);
            Assert.False(bench.Link.IsReplying);
            Assert.Equal("05", bench.Read());
            Assert.Equal(response, bench.ApduAnswer());
            bench.AssertClean();
        }
    }

    [Fact]
    public void FelicaBlocksBecomeByteAddresses()
    {
        Mn63YBench bench = new();
        FelicaReader reader = bench.NewFelicaReader();
        byte[]? read = null;
        reader.BeginRead(FelicaReader.Tunnel, 0xFF, 2, data => read = data);
        bench.World.RunUntil(() => !bench.Nirq.Level, 10 * Ms);
        Assert.Equal("014FF020", bench.Command("28", 4));
        bench.Command("F8" + Block + Zeros);
        bench.World.RunUntil(() => !reader.IsBusy, 10 * Ms);
        Assert.Equal(Block + Zeros, Hex.Format(read!));
        Assert.InRange(reader.SlowestAnswer, 9 * Ms, 11 * Ms);

        reader.BeginWrite(FelicaReader.TunnelFamilyKey, 1, Hex.Parse(Zeros + Block + Zeros), _ => { });
        bench.World.RunUntil(() => !bench.Nirq.Level, 10 * Ms);
        Assert.Equal("03701010" + Block, bench.Command("28", 20));
        bench.Command("E8");
        bench.World.RunUntil(() => !reader.IsBusy, 10 * Ms);
        Assert.Equal(0xFF51, reader.Status);

        bench.World.SetPower(false);
        Assert.Null(reader.Read(FelicaReader.Tunnel, 0, 1));
        Assert.Equal(0xFF50, reader.Status);
        Assert.Equal(0, bench.Chip.MissedDeadlines);
        bench.AssertClean();
    }

    [Theory]
    [InlineData(false, "QWT", 12_288)]
    [InlineData(true, "AWT", 98_304)]
    public void TheTimersRunOutAtTheirWorstCase(bool queries, string timer, int microseconds)
    {
        Mn63YBench bench = Request(ReadTwo);
        if (queries)
        {
            bench.Command("28", 4);
        }

        long start = bench.World.Clock.Now;
        Assert.Equal("5000", bench.ApduAnswer());
        Assert.Equal(microseconds * VirtualClock.Microsecond, bench.Link.ReplyBeganAt - start);
        Assert.True(bench.Nirq.Level);
        Assert.Contains(timer + " missed", bench.World.Violations);
    }

    [Fact]
    public void AnAcceptedMissIsOnlyCounted()
    {
        Mn63YBench bench = Request(ReadTwo);
        bench.Chip.AcceptsMissedDeadlines = true;
        bench.Command("28", 4);
        Assert.Equal("5000", bench.ApduAnswer());
        Assert.Equal("09", bench.Command("F8CAFE"));
        Assert.Equal(1, bench.Chip.MissedDeadlines);
        bench.AssertClean();
    }

    [Fact]
    public void OtherCommandsAreBusyAndHoldTheTimers()
    {
        Mn63YBench bench = Request(ReadTwo);
        bench.World.RunFor(11 * Ms);
        Assert.Equal("07", bench.Command("68"));
        Assert.Equal("01412302", bench.Command("28", 4));
        for (int i = 0; i < 3; i++)
        {
            bench.World.RunFor(90 * Ms);
            Assert.Equal("07", bench.Command("68"));
        }

        Assert.Equal("05", bench.Command("F8CAFE"));
        bench.AssertClean();
    }

    [Fact]
    public void ACommandDuringTheReadersFrameHasItsBusyBeforeNirqFalls()
    {
        Mn63YBench bench = new();
        bench.Activate();
        bench.BeginFrame("02" + ReadTwo);
        bench.Send("68");
        bench.World.RunFor(10 * Ms);
        Assert.Equal("07", bench.Read());
        Assert.False(bench.Nirq.Level);
        bench.World.RunFor(12 * Ms);
        Assert.Equal("01412302", bench.Command("28", 4));
        bench.AssertClean();
    }

    [Fact]
    public void AReaderThatLeavesIsNoFaultOfTheHost()
    {
        Mn63YBench bench = Request(ReadTwo);
        bench.Command("28", 4);
        bench.Link.SetField(false);
        Assert.Equal("09", bench.Command("F8CAFE"));
        Assert.Equal("09", bench.Command("28"));
        bench.World.RunFor(200 * Ms);
        bench.AssertClean();
    }

    [Fact]
    public void AnAnswerOfTheWrongLengthIsAViolation()
    {
        Mn63YBench bench = Request(ReadTwo);
        bench.Command("28", 4);
        Assert.Equal("0A", bench.Command("F8CA"));
        Assert.Contains("malformed ANSWER", bench.World.Violations);
    }

    [Theory]
    [InlineData(false, "03", "03412302BEEF")]
    [InlineData(true, "07", "07FFFFFFFFFF")]
    public void StatusAndASecondQueryFollowTheReadings(bool other, string status, string again)
    {
        Mn63YBench bench = Request(WriteTwo, new() { StatusHidesTunnelRequest = other, RepeatedQueryIsBusy = other });
        Assert.Equal(status, bench.Read());
        Assert.Equal("03412302", bench.Command("28", 4));
        Assert.Equal(again, bench.Command("28", 6));
        bench.AssertClean();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void QueryReleasesNirqUnderOneReading(bool releases)
    {
        Mn63YBench bench = Request(ReadTwo, new() { CommandReleasesIrq = releases });
        bench.Send("28");
        Assert.Equal(releases, bench.Nirq.Level);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(7)]
    public void AReadOfTheWrongLengthMayDropTheRequest(int length)
    {
        Mn63YBench bench = Request(WriteTwo, new() { ShortReadDropsRequest = length < 6, LongReadDropsRequest = length > 6 });
        bench.Command("28", length);
        Assert.Equal("5000", bench.ApduAnswer());
        Assert.Equal(0, bench.Chip.MissedDeadlines);
    }

    [Theory]
    [InlineData(false, 12_288, false)]
    [InlineData(true, 12_288, true)]
    [InlineData(true, 13_000, false)]
    public void ACommandThatMeetsTheTimeOutMayLockTheChipUp(bool prone, int microseconds, bool locked)
    {
        Mn63YBench bench = Request(ReadTwo, new() { LocksUpAtTimeOut = prone });
        bench.World.RunFor(microseconds * VirtualClock.Microsecond);
        bench.Send("28");
        Assert.Equal(locked, bench.Chip.IsLockedUp);
    }

    private static Mn63YBench Request(string apdu, Mn63YReadings? readings = null)
    {
        Mn63YBench bench = new(readings);
        bench.Activate();
        bench.BeginApdu(apdu);
        return bench;
    }
}
