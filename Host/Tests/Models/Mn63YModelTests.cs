using Firmware.Drivers.Ports;
using Firmware.Simulation;
using Firmware.Simulation.Buses;
using Firmware.Simulation.Mn63Y;
using Xunit;
using static Host.Tests.Models.Mn63YBench;

namespace Host.Tests.Models;

public class Mn63YModelTests
{
    [Fact]
    public void NirqFallsWhenTheResponseIsReadyAndRisesAtTheRead()
    {
        Mn63YBench bench = new();
        bench.Send("18 0010 02 CAFE");
        Assert.True(bench.Nirq.Level);
        Assert.Equal("07", bench.Read());
        Assert.True(bench.World.RunUntil(() => !bench.Nirq.Level, Ms));
        Assert.Equal("05", bench.Read());
        Assert.True(bench.Nirq.Level);
        Assert.Equal("00", bench.Read());
        bench.World.SetPower(false);
        bench.PowerUp();
        Assert.Equal("05CAFEFF", bench.Command("08 0010 02", 4));
        bench.AssertClean();
    }

    [Theory]
    [InlineData("38", "08", "unknown command")]
    [InlineData("08 0000 00", "0A", "malformed READ")]
    [InlineData("08 0000 FF", "0A", "malformed READ")]
    [InlineData("08 01FF 02", "0A", "malformed READ")]
    [InlineData("18 0000 02 11", "0A", "malformed WRITE")]
    [InlineData("18 01F3 01 08", "05", "reserved bits in a block map")]
    [InlineData("68 00", "0A", "malformed RREG")]
    [InlineData("78", "0A", "malformed WREG")]
    [InlineData("78 02", "05", "reserved bits in WREG")]
    [InlineData("28 00", "0A", "malformed QUERY")]
    [InlineData("F8", "09", "ANSWER without QUERY")]
    public void AWrongCommandGetsItsStatusAndIsAViolation(string command, string status, string rule)
    {
        Mn63YBench bench = new();
        Assert.Equal(status, bench.Command(command));
        Assert.Contains(rule, bench.World.Violations);
    }

    [Fact]
    public void EachMisuseOfTheBusOrTheSupplyIsAViolation()
    {
        Violates("SCL outside", b => b.Bus.Open(0x54, 400_000).Read(new byte[1], 0, 1));
        Violates("repeated START", b => b.Port.WriteRead([0x68], 0, 1, new byte[2], 0, 2));
        Violates("over 255", b => b.Bus.Transfer(0x54, 100_000, null, 0, 0, new byte[256], 0, 256));
        Violates("before the last response", b => b.Send("68"), b => Assert.Equal("07", b.Command("68")));
        Violates("without VDDEX", b => b.Vddex.Write(false), b => Assert.Null(b.Read()));
        Violates("under 3 ms", b => b.Vddex.Write(false), b => b.World.RunFor((3 * Ms) - 1), b => b.Vddex.Write(true));
        Violates("tBoot", b => b.Vddex.Write(false), b => b.World.RunFor(3 * Ms), b => b.Vddex.Write(true), b => Assert.Null(b.Read()));
        Violates("off during a command", b => b.Send("68"), b => b.Vddex.Write(false));
    }

    [Theory]
    [InlineData(11_180, false, "05")]
    [InlineData(11_200, false, "00")]
    [InlineData(11_200, true, "00")]
    public void TheReadMustBeAcknowledgedWithinReswt(int microseconds, bool holdsIrq, string status)
    {
        Mn63YBench bench = new(new() { ExpiredResponseHoldsIrq = holdsIrq });
        bench.Send("68");
        bench.World.RunUntil(() => !bench.Nirq.Level, Ms);
        bench.World.RunFor(microseconds * VirtualClock.Microsecond);
        if (holdsIrq)
        {
            bench.World.RunFor(Ms);
            Assert.False(bench.Nirq.Level);
        }

        bool inTime = status == "05";
        Assert.Equal(status, bench.Read());
        Assert.Equal(inTime ? 0 : 1, bench.Chip.MissedDeadlines);
        Assert.Equal(!inTime, bench.World.Violations.Contains("RESWT missed"));
    }

    [Theory]
    [InlineData(false, "0A", "0000")]
    [InlineData(true, "05", "1122")]
    public void WhatFollowsFromABusFaultIsNoViolation(bool arrives, string status, string stored)
    {
        Mn63YBench bench = new();
        bench.Bus.Fail(arrives ? BusFault.Unconfirmed : BusFault.Cut, after: 0);
        Assert.Equal(status, bench.Command("18 0000 02 1122"));
        Assert.Equal(stored, Hex.Format(bench.Chip.FeRam, 0, 2));
        bench.Bus.Fail(BusFault.Unconfirmed, after: 0);
        bench.Send("68");
        Assert.Equal("07", bench.Command("68"));
        bench.AssertClean();
    }

    [Fact]
    public void APowerCutLeavesPartOfAWrite()
    {
        Mn63YBench bench = new();
        bench.Send("18 0000 04 11223344");
        bench.World.RunFor(60 * VirtualClock.Microsecond);
        bench.World.SetPower(false);
        Assert.Equal("11220000", Hex.Format(bench.Chip.FeRam, 0, 4));

        bench.PowerUp();
        bench.Chip.CutPower(after: 1, bytesKept: 1);
        Assert.Equal("05", bench.Command("18 0000 02 AAAA"));
        Assert.Null(bench.Command("18 0002 02 BBBB"));
        Assert.Equal("AAAABB00", Hex.Format(bench.Chip.FeRam, 0, 4));
        bench.AssertClean();
    }

    [Fact]
    public void TheSystemAreaAppliesOnlyWhenValidAndMostOfItOnlyAfterAReset()
    {
        Mn63YBench bench = new();
        bench.Command("18 01EF 06 55 00000000 01");
        bench.Command("78 01");
        Assert.Equal("05", bench.Command("18 0000 01 11"));
        bench.Chip.Config = Mn63YConfig.BccError;
        Assert.Equal("0501", bench.Command("68", 2));

        bench.Configure(0x1EF, "54 00000000 00");
        bench.Command("18 01EF 06 55 00000000 01");
        Assert.Equal("0B", bench.Command("18 000F 02 2222"));
        Assert.Equal("05", bench.Command("18 0010 01 22"));
        Assert.Equal("05", bench.Command("78 01"));
        Assert.Equal(0x55, bench.Chip.Address);
        bench.AssertClean();
    }

    [Theory]
    [InlineData("F0", "00", "00", "00", "00")]
    [InlineData("F1", "00", "10", "00", "00")]
    [InlineData("F4", "00", "00", "20", "20")]
    [InlineData("F6", "00", "00", "00", "20")]
    [InlineData("F7", "20", "00", "00", "20")]
    [InlineData("F7", "40", "10", "00", "00")]
    public void InterruptsFollowIrqselAndTheMasks(string hw2, string masks, string atField, string atRead, string atWrite)
    {
        Mn63YBench bench = new();
        bench.Configure(0x1FD, hw2);
        bench.Command("78" + masks);
        bench.Link.SetField(true);
        AssertInterrupt(atField);
        bench.Activate();
        bench.Apdu("00B0000001");
        AssertInterrupt(atRead);
        bench.Apdu("00D600000111");
        AssertInterrupt(atWrite);
        int field = (Hex.Parse(hw2)[0] & 1) << 3;
        Assert.Equal($"05{Hex.Parse(masks)[0] | field:X2}", bench.Command("68", 2));

        void AssertInterrupt(string status)
        {
            Assert.Equal(status == "00", bench.Nirq.Level);
            Assert.Equal(status, bench.Read());
            Assert.True(bench.Nirq.Level);
        }
    }

    [Fact]
    public void WhoeverStartsFirstHoldsTheChip()
    {
        Mn63YBench bench = new();
        bench.Activate();
        bench.BeginFrame("02 00B0000040");
        Assert.Equal("07", bench.Command("18 0000 01 11"));
        Assert.EndsWith("9000", bench.Listen());
        Assert.Equal(0, bench.Chip.FeRam[0]);

        bench.Send("68");
        bench.BeginApdu("00B0000001");
        Assert.Equal("0500", bench.Read(2));
        Assert.Null(bench.Listen());

        bench.Command("78 10");
        Assert.Null(bench.Apdu("00B0000001"));
        bench.Command("78 00");
        Assert.Equal("009000", bench.Apdu("00B0000001"));
        bench.AssertClean();
    }

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, "07")]
    public void ALockUpEndsOnlyWithVddexAndTheFieldOff(bool answersBusy, string? status)
    {
        Mn63YBench bench = new(new() { LockUpAnswersBusy = answersBusy });
        bench.Chip.LockUp();
        Assert.Null(bench.Frame("050000"));
        CycleVddex();
        Assert.Equal(status, bench.Command("78 01"));
        bench.Link.SetField(false);
        Assert.Equal(status, bench.Command("68"));
        CycleVddex();
        Assert.Equal("05", bench.Command("68"));
        bench.AssertClean();

        void CycleVddex()
        {
            bench.Vddex.Write(false);
            bench.World.RunFor(3 * Ms);
            bench.PowerUp();
        }
    }

    [Fact]
    public void AnAbsentChipAnswersNobody()
    {
        Mn63YBench bench = new(tiedSupply: true);
        bench.Chip.IsPresent = false;
        Assert.Equal(BusStatus.NotAcknowledged, bench.Send("68"));
        Assert.Null(bench.Frame("050000"));
        bench.Chip.IsPresent = true;
        Assert.Equal("05", bench.Command("68"));
        bench.AssertClean();
    }

    [Fact]
    public void TheOtherReadingsChangeWhatTheHostSees()
    {
        Mn63YBench bench = new(new() { HasSiblingCodes = true, FactoryReportsBccError = true, ShortReadResumes = true, IsSlow = true });
        Assert.Equal("05", bench.Command("68"));
        Assert.Equal("81", bench.Read());
        bench.Command("68", 2);
        Assert.Equal("0B", bench.Read());
        Assert.Equal("08", bench.Command("28"));
        bench.Command("78 01");
        Assert.Null(bench.Read());
        bench.AssertClean();
    }

    private static void Violates(string rule, params Action<Mn63YBench>[] steps)
    {
        Mn63YBench bench = new();
        foreach (Action<Mn63YBench> step in steps)
        {
            step(bench);
        }

        Assert.Contains(rule, bench.World.Violations);
        Assert.Equal(1, bench.World.ViolationCount);
    }
}
