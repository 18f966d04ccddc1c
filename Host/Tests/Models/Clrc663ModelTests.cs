using Firmware.Simulation;
using Firmware.Simulation.Clrc663;
using Firmware.Simulation.Labels;
using Xunit;

namespace Host.Tests.Models;

public sealed class Clrc663ModelTests : IDisposable
{
    private const long Microsecond = VirtualClock.Microsecond;
    private const long Millisecond = VirtualClock.Millisecond;
    private const int Irq0 = 0x06;
    private const int Irq1 = 0x07;
    private const int Error = 0x0A;

    private readonly ReaderBench _bench = new();
    private string _expectedViolation;

    public void Dispose()
    {
        if (_expectedViolation == null)
        {
            Assert.Equal("", _bench.World.Violations);
        }
        else
        {
            Assert.Contains(_expectedViolation, _bench.World.Violations);
        }
    }

    // AN12657 4.1.1. The note leaves out the pause in which a tag powers up.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheApplicationNotesRequestGetsAnAtqa(bool firstVersion)
    {
        _bench.Chip.Readings.FirstVersion = firstVersion;
        _bench.Field.Place(new Sic43NtModel(_bench.World, Hex.Parse("39490F00000001")));
        _bench.Write("00 00, 02 B0, 05 00 00, 00 0D, 02 B0, 28 8E");
        _bench.Wait(Millisecond);
        _bench.Write("06 7F, 2C 18, 2D 18, 2E 0F, 05 26, 00 07");
        Assert.True(CardResponds());
        Assert.Equal("4400", Hex.Format(_bench.Spi([0x0B, 0x0B, 0x00])[1..]));
        Assert.Equal(firstVersion ? 0x18 : 0x1A, _bench.Read(0x7F));
    }

    // AN12657 4.2.1, again with a pause after the field comes on.
    [Fact]
    public void TheApplicationNotesInventoryFindsEachTagInItsSlot()
    {
        string[] uids = ["10000000000104E0", "27000000000104E0", "3F000000000104E0"];
        Array.ForEach(uids, uid => _bench.Field.Place(Vicinity(uid)));
        _bench.Write("00 00, 02 B0, 05 0A 0A, 00 0D, 02 B0, 28 8E");
        _bench.Wait(Millisecond);
        _bench.Write("05 01 94 28 12, 00 0C, 00 00, 02 B0, 06 7F, 05 06 01 00, 00 07");
        List<string> found = [];
        for (int slot = 0; slot < 16; slot++)
        {
            // The note never clears RxIRQ in its loop, so only the FIFO's length tells an empty slot.
            if (CardResponds() && _bench.DrainFifo() is { Length: > 0 } answer)
            {
                found.Add($"{slot} {answer}");
            }

            _bench.Write("33 0C, 2E 00, 02 B0, 00 07");
        }

        _bench.Write("28 86");
        Assert.Equal([$"0 0000{uids[0]}", $"7 0000{uids[1]}", $"15 0000{uids[2]}"], found);
        Assert.False(_bench.Field.IsOn);
    }

    [Fact]
    public void TheFirstVersionHasNoRegisterSetToLoad()
    {
        _expectedViolation = "blank EEPROM";
        _bench.Chip.Readings.FirstVersion = true;
        _bench.Write("00 00, 05 01 94 28 12, 00 0C");
        Assert.Equal(0, _bench.Read(0x28));
    }

    [Fact]
    public void CrcsHaveTheirKnownValues()
    {
        Assert.Equal("123426CF", Hex.Format(AirCrc.TypeA.Append([0x12, 0x34]).Data));
        Assert.Equal("010203049139", Hex.Format(AirCrc.Iso15693.Append([1, 2, 3, 4]).Data));
    }

    [Fact]
    public void ACollisionAtEveryBitIsPlacedAndResolved()
    {
        for (int bit = 0; bit < 32; bit++)
        {
            ReaderBench bench = new();
            uint first = 0xC35A96E1 & ~(1u << bit);
            byte[] uid = BitConverter.GetBytes(first | (1u << bit));
            bench.StartTypeA(new TypeATagModel(bench.World, BitConverter.GetBytes(first)), new TypeATagModel(bench.World, uid));
            Assert.Equal("0400", bench.SendBits("26", 7));

            byte[] heard = Hex.Parse(bench.SendBits("93 20", 0));
            Assert.Equal((0x04, 0x80 | bit), (bench.Read(Error), bench.Read(0x0D)));
            Assert.Equal((first | (1u << bit)) & ((2ul << bit) - 1), BitConverter.ToUInt32(heard));

            int known = bit + 1;
            byte[] rest = Hex.Parse(bench.SendBits($"93 {2 + (known / 8)}{known % 8}" + Hex.Format(heard[..((known + 7) / 8)]), known % 8, known % 8));
            rest[0] |= heard[known / 8];
            byte[] level = [.. heard[..(known / 8)], .. rest];
            Assert.Equal(uid, level[..4]);
            Assert.Equal("00", bench.Send("93 70" + Hex.Format(level)));
            Assert.Equal("", bench.World.Violations);
        }
    }

    // The example in 9.6.4.
    [Fact]
    public void TheCollisionPositionIncludesRxAlign()
    {
        _bench.StartTypeA(Plain("01000000"), Plain("81000000"));
        _bench.SendBits("26", 7);
        _bench.SendBits("93 24 01", 4, align: 4);
        Assert.Equal(0x87, _bench.Read(0x0D));
        Assert.Equal(0, _bench.Read(Irq0) & 0x02);
    }

    [Fact]
    public void TheSwitchesChangeWhatACollisionLeaves()
    {
        _bench.Chip.Readings = new() { CollisionBreaksParity = true, CollidingBitReadsZero = true, UnreceivedBitsAreOnes = true };
        _bench.StartTypeA(Plain("11223344"), Plain("91223344"));
        _bench.SendBits("26", 7);
        Assert.Equal(("1F00000000", 0x05), (_bench.SendBits("93 24 01", 4, align: 4), _bench.Read(Error)));
    }

    [Theory]
    [InlineData("08 90 40", false, false)]
    [InlineData("08 80 40", false, true)]
    [InlineData("08 10 40", true, true)]
    [InlineData("08 10 00", false, false)]
    [InlineData("08 10 00", true, true)]
    public void ThePinFollowsItsPolarityAndEnableBits(string enables, bool floatsWhenDisabled, bool level)
    {
        _bench.Chip.Readings.DisabledIrqPinFloats = floatsWhenDisabled;
        _bench.Write("06 90, " + enables);
        Assert.Equal(level, _bench.Irq.Level);
        _bench.Irq.PullUp = false;
        Assert.False(_bench.Irq.Level);
    }

    [Fact]
    public void ATenByteUidTakesThreeLevelsAndAHaltedTagOnlyWakesUp()
    {
        _bench.StartTypeA(Plain("0102030405060708090A"));
        Assert.Equal("8400", _bench.SendBits("26", 7));
        foreach ((string select, string level, string sak) in new[] { ("93", "8801020388", "04"), ("95", "880405068F", "04"), ("97", "0708090A0C", "00") })
        {
            Assert.Equal(level, _bench.SendBits(select + "20", 0));
            Assert.Equal(sak, _bench.Send(select + "70" + level));
        }

        Assert.Equal(("", "", "8400"), (_bench.Send("50 00"), _bench.SendBits("26", 7), _bench.SendBits("52", 7)));
    }

    [Fact]
    public void AMaskPartsVicinityTagsThatShareASlot()
    {
        _bench.StartIso15693(Vicinity("10000000000104E0"), Vicinity("20000000000104E0"));
        _bench.Exchange("06 01 00");
        Assert.Equal((0x05, 0x80 | 20), (_bench.Read(Error), _bench.Read(0x0D)));
        Assert.Equal("", _bench.Exchange("06 01 04 00"));
        _bench.Write("33 0C, 2E 00");
        Assert.Equal(["000010000000000104E0", "000020000000000104E0", ""], Enumerable.Range(1, 3).Select(_ => _bench.Exchange("")));

        _bench.Write("33 0F, 2E 08");
        Assert.Equal("", _bench.Exchange("22 02 10000000000104E0"));
        Assert.Equal("000020000000000104E0", _bench.Exchange("26 01 00"));
        Assert.Equal("", _bench.Exchange("36 01 10 00"));
    }

    [Theory]
    [InlineData("2D 18", "0A", 0x00)]
    [InlineData("2D 19", "", 0x01)]
    [InlineData("2D 19, 35 84", "0A", 0x01)]
    [InlineData("2D 18, 35 0C", "", 0x10)]
    public void AnAckNeedsTheReceiversCrcOff(string setUp, string fifo, int errors)
    {
        Type2TagModel tag = SelectForeignTag();
        _bench.Write(setUp);
        Assert.Equal((fifo, errors), (_bench.Exchange("A2 04 01020304"), _bench.Read(Error)));
        Assert.Equal(errors == 0x10 ? 0 : 4, _bench.Read(0x0C));
        Assert.Equal((1, "01020304"), (tag.Writes, Hex.Format(tag.GetPage(4))));
    }

    [Theory]
    [InlineData((int)RfFault.None, 16, 0x00, 0x04)]
    [InlineData((int)RfFault.CorruptAnswer, 16, 0x01, 0x06)]
    [InlineData((int)RfFault.CorruptCommand, 0, 0x01, 0x06)]
    [InlineData((int)RfFault.CutAnswer, 0, 0x10, 0x00)]
    [InlineData((int)RfFault.LoseAnswer, 0, 0x00, 0x00)]
    public void AFaultOnAirShowsInTheFlagsAndIsNoViolation(int fault, int length, int errors, int interrupts)
    {
        SelectForeignTag();
        _bench.Write("2D 19");
        _bench.Field.Fail((RfFault)fault, after: 0);
        Assert.Equal((length, errors, interrupts), (_bench.Exchange("30 04").Length / 2, _bench.Read(Error), _bench.Read(Irq0) & 0x06));
        _bench.Exchange("30 04");
    }

    [Fact]
    public void AProtocolErrorDropsTheLastByte()
    {
        _bench.StartTypeA(Plain("01020304"));
        _bench.Chip.FailNextReception(0x02);
        Assert.Equal(("04", 0x02), (_bench.SendBits("26", 7), _bench.Read(Error)));
    }

    [Theory]
    [InlineData("0F 11 00 D3", 0x01, 1_000_590)]
    [InlineData("0F 10 34 F7", 0x01, 1_000_000)]
    [InlineData("0F 98 34 F7, 14 92 00 09", 0x02, 10_000_000)]
    public void ATimerRunsFromTheEndOfTransmissionToThePin(string timers, int flag, long duration)
    {
        _bench.StartTypeA();
        _bench.Write($"{timers}, 08 00 {0xC0 | flag:X2}, 05 26, 00 07");
        _bench.World.RunUntil(() => (_bench.Chip.Peek(Irq0) & 0x08) != 0, Millisecond);
        long sent = _bench.World.Clock.Now;
        Assert.True(_bench.World.RunUntil(() => _bench.Irq.Level, 20 * Millisecond));
        Assert.InRange(_bench.World.Clock.Now - sent, duration - 10, duration + 10);
        Assert.Equal(0x40 | flag, _bench.Read(Irq1) & (0x40 | flag));
        _bench.Write("07 7F");
        Assert.False(_bench.Irq.Level);
    }

    [Theory]
    [InlineData("91", 0)]
    [InlineData("11", 1)]
    public void OnlyStopRxKeepsATimerFromExpiringAfterAnAnswer(string control, int expired)
    {
        _bench.StartTypeA(Plain("01020304"));
        _bench.Write($"0F {control} 00 D3");
        _bench.SendBits("26", 7);
        _bench.Wait(2 * Millisecond);
        Assert.Equal(expired, _bench.Read(Irq1) & 0x01);
    }

    [Fact]
    public void TheHostStartsReadsAndStopsTimers()
    {
        _bench.Write("19 01 03 E8, 0E 44");
        _bench.Wait(472 * Microsecond);
        _bench.Write("0E 04");
        Assert.Equal((0, 900), (_bench.Read(0x0E), (_bench.Read(0x1C) << 8) | _bench.Read(0x1D)));
        _bench.Write("24 00 0F, 23 C0");
        _bench.Wait(990 * Microsecond);
        Assert.Equal(0, _bench.Read(Irq1));
        _bench.Wait(10 * Microsecond);
        Assert.Equal(0x10, _bench.Read(Irq1));
    }

    [Fact]
    public void TheFifoHolds512BytesAndItsAlertsFollowTheWaterLevel()
    {
        _bench.Write("02 10, 05" + new string('1', 2 * 508));
        Assert.Equal((0x41, 0xFC, 0x40), (_bench.Read(0x02), _bench.Read(0x04), _bench.Read(Irq0)));
        _bench.Write("02 B0");
        Assert.Equal((0xA0, 0), (_bench.Read(0x02), _bench.Read(0x04)));
    }

    [Fact]
    public void TheEepromKeepsWhatIsWrittenAcrossAReset()
    {
        foreach (string step in new[] { "05 10 AA BB, 00 09", "05 04 02 CC, 00 08", "00 1F" })
        {
            _bench.Write(step);
            _bench.Wait(6 * Millisecond);
        }

        _bench.Write("05 04 00 03, 00 0A");
        Assert.Equal(("AABBCC", 0x10), (_bench.DrainFifo(), _bench.Read(Irq0) & 0x10));
    }

    [Fact]
    public void ASlowLoadRegIsCancelledByTheNextCommand()
    {
        _bench.Chip.Readings.SlowEepromReads = true;
        _bench.Write("05 01 94 28 12, 00 0C, 00 00");
        _bench.Wait(Millisecond);
        Assert.Equal(0x86, _bench.Read(0x28));
    }

    [Fact]
    public void PowerDownResetsTheChipAndDropsTheField()
    {
        _bench.StartTypeA();
        _bench.PowerDown.Drive(true);
        Assert.Equal((false, 0xFF), (_bench.Field.IsOn, _bench.Read(0x7F)));
        _bench.Wait(10 * Microsecond);
        _bench.PowerDown.Drive(false);
        _bench.Wait(Millisecond);
        Assert.Equal((0x40, 0x86, 0x0A, 0x88), (_bench.Read(0x00), _bench.Read(0x28), _bench.Read(0x39), _bench.Read(0x41)));
    }

    [Fact]
    public void WhatFollowsFromAnInjectedFaultIsNoViolation()
    {
        _bench.StartTypeA(Plain("01020304"));
        _bench.Spi([0x0A], cutShort: true);
        _bench.Chip.BrownOut();
        _bench.Write("02 B0");
        _bench.Wait(Millisecond);
        Assert.Equal("", _bench.SendBits("26", 7));
        _bench.Chip.IsPresent = false;
        Assert.Equal(0xFF, _bench.Read(0x7F));
    }

    [Fact]
    public void AirTimeCountsBothFramesAndTheDelayBetween()
    {
        _bench.StartTypeA(Plain("01020304"));
        _bench.SendBits("26", 7);
        Assert.Equal(1, _bench.Field.Exchanges);
        Assert.Equal((((9 + 20) * 128) + 1236) / 0.01356, _bench.Field.AirTime, tolerance: 5);
    }

    [Fact]
    public void TheTraceNamesRegistersAndCommandsButShowsNoPassword()
    {
        SelectForeignTag();
        List<string> trace = [];
        _bench.World.Trace = (_, text) => trace.Add(text);
        _bench.Send("1B C0FFEE42");
        Assert.Superset(new HashSet<string> { "write TxCrcPreset 19", "write Command Transceive", "> PWD_AUTH 1B", "< NAK 00" }, trace.ToHashSet());
        Assert.DoesNotContain(trace, line => line.Contains("C0", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("05", "under two bytes")]
    [InlineData("0A 00", "read-only Error")]
    [InlineData("60 00", "no register")]
    [InlineData("00 1F, 02 B0", "before start-up")]
    [InlineData("05 00, 02 00", "resized")]
    [InlineData("00 1C, 05 00", "overfilled", 0x20)]
    [InlineData("05 26, 00 07, 05 00", "during an exchange", 0x40)]
    [InlineData("00 07", "nothing in the FIFO", 0x08)]
    [InlineData("05 00, 00 0D", "arguments to LoadProtocol", 0x80)]
    [InlineData("05 13 13, 00 0D", "arguments to LoadProtocol", 0x80)]
    [InlineData("05 00 40 28 12, 00 0C", "arguments to LoadReg", 0x80)]
    [InlineData("05 18 00 06, 00 0A", "arguments to ReadE2", 0x80)]
    [InlineData("05 00 01 06, 00 08", "arguments to WriteE2", 0x80)]
    [InlineData("00 01", "not modelled: LPCD")]
    [InlineData("35 44, 05 26, 00 07", "RxMultiple")]
    [InlineData("28 86, 05 26, 00 07", "field off")]
    [InlineData("05 26, 00 47", "field off")]
    [InlineData("28 86, 28 8E", "too briefly")]
    [InlineData("28 86, 02 B0, 02 B0, 28 8E, 05 26, 00 07", "before power-up")]
    [InlineData("2C 19, 05 26, 00 07", "CRC after a part")]
    [InlineData("33 0F, 05 26, 00 07", "FrameCon")]
    [InlineData("35 02, 05 26, 00 07", "another protocol")]
    [InlineData("0C 30, 05 26, 00 07", "RxAlign", 0x01)]
    public void AForbiddenStepIsAViolation(string frames, string violation, int errors = 0)
    {
        _expectedViolation = violation;
        _bench.StartTypeA(Plain("01020304"));
        _bench.Write(frames);
        _bench.Wait(6 * Millisecond);
        Assert.Equal(errors, _bench.Read(Error));
    }

    [Theory]
    [InlineData("0B 0A 00", 1_000_000, "bad address")]
    [InlineData("C1 00", 1_000_000, "bad address")]
    [InlineData("FF 00", 10_000_001, "10 MHz")]
    public void AMalformedReadIsAViolation(string frame, int clockHz, string violation)
    {
        _expectedViolation = violation;
        _bench.Spi(Hex.Parse(frame), clockHz);
    }

    [Fact]
    public void SendingWithoutAProtocolIsAViolation()
    {
        _expectedViolation = "before LoadProtocol";
        _bench.Write("28 8E, 05 26, 00 07");
        _bench.Wait(Millisecond);
    }

    [Fact]
    public void AShortPowerDownIsAViolation()
    {
        _expectedViolation = "under 10 us";
        _bench.PowerDown.Drive(true);
        _bench.PowerDown.Drive(false);
    }

    [Theory]
    [InlineData("93 29 01", 1, "NVB")]
    [InlineData("95 20", 0, "cascade level")]
    [InlineData("93 70 0102030404", 0, "bad CRC")]
    public void AMalformedSelectionIsAViolation(string frame, int lastBits, string violation)
    {
        _expectedViolation = violation;
        _bench.StartTypeA(Plain("01020304"));
        _bench.SendBits("26", 7);
        Assert.Equal("", _bench.SendBits(frame, lastBits));
    }

    [Theory]
    [InlineData("04 01 00", "rate flags")]
    [InlineData("06 01 09 00", "mask length")]
    [InlineData("06 01 3D 0000000000000000", "mask length")]
    public void AMalformedInventoryIsAViolation(string request, string violation)
    {
        _expectedViolation = violation;
        _bench.StartIso15693(Vicinity("00000000000104E0"));
        Assert.Equal("", _bench.Exchange(request));
    }

    private TypeATagModel Plain(string uid) => new(_bench.World, Hex.Parse(uid));

    private Iso15693TagModel Vicinity(string uid) => new(_bench.World, Hex.Parse(uid));

    private Type2TagModel SelectForeignTag()
    {
        Type2TagModel tag = new(_bench.World, Hex.Parse("04112233445566"));
        _bench.StartTypeA(tag);
        _bench.SendBits("26", 7);
        Assert.StartsWith("041122BF33445566", _bench.Send("30 00"));
        return tag;
    }

    private bool CardResponds()
    {
        _bench.Wait(7 * Millisecond);
        return (_bench.Read(Irq0) & 0x04) != 0;
    }
}
