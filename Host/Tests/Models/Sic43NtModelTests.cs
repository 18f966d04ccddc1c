using System.Text;
using Firmware.Simulation;
using Firmware.Simulation.Labels;
using Firmware.Simulation.Rf;
using Host.Tests.Support;
using Xunit;

namespace Host.Tests.Models;

public sealed class Sic43NtModelTests : IDisposable
{
    private const string Uid = "39490F00000001";
    private const string Ack = "0A";
    private const string Nak = "00";

    private readonly ReaderBench _bench = new();
    private readonly Sic43NtModel _label;
    private int _expectedViolations;

    public Sic43NtModelTests()
    {
        _label = new Sic43NtModel(_bench.World, Hex.Parse(Uid));
        _bench.StartTypeA(_label);
        Select();
    }

    public void Dispose() => Assert.True(_bench.World.ViolationCount == _expectedViolations, _bench.World.Violations);

    [Fact]
    public void EveryRollingCodeVectorIsMirroredInBothForms()
    {
        string[][] rows = [.. File.ReadLines(Repository.Vector("rolling-code.csv")).Skip(1).Select(line => line.Split(','))];
        Assert.Equal(20, rows.Length);
        _label.Readings.SecureTamper = true;
        foreach (string[] row in rows)
        {
            _label.Pin = RfdPinWiring.Grounded;
            Configure("034604FF 00461008", $"00000000 00000000 {row[0]}0000 {row[1]}");
            Assert.Equal(row[1] + row[2], ReadText(4));
            _label.TearSeal();
            Assert.Equal(row[1] + row[3], ReadText(4));
        }
    }

    // The code in Table 7-3 is a placeholder, so the one here is the first vector's.
    [Fact]
    public void Table72IsReadAsTable73()
    {
        byte[] table = [.. Hex.Parse("E1101200 0103A00C 34033AD1 01365503"), .. Encoding.ASCII.GetBytes("sic43nt.sic.co.th/?d=" + new string('0', 32)), 0xFE, 0, 0];
        WritePages(0x03, Hex.Format(table));
        WritePages(0x29, "10460CFF 004610F8 00000000 00000000 00000000 00000000 00000000 00000000");
        Assert.Equal("=000000000000000", ReadText(0x0C));

        _label.TearSeal();
        PowerCycle();
        Assert.Equal(
            "sic43nt.sic.co.th/?d=39490F00000001FF00000000A0F9B5E7\xFE\0\0",
            (ReadText(0x07) + ReadText(0x0B) + ReadText(0x0F) + ReadText(0x13))[..56]);
        Assert.Equal(table, _label.Memory[12..(12 + table.Length)]);
    }

    [Fact]
    public void ADeliveredLabelHidesItsSecretsAndRollsOver()
    {
        Assert.Equal("FFFFFF" + Uid, Hex.Format(_label.Memory, 0x2D * 4, 10));
        Assert.Equal("034600FF004600C00000000000000000", _bench.Send("30 29"));
        WritePages(0x30, "01020304");
        Assert.Equal("000000000102030439490FF700000001", _bench.Send("30 2F"));
        Assert.Equal(Nak, _bench.Send("30 31"));
        Assert.Equal(TypeAState.Idle, _label.State);
    }

    [Fact]
    public void ANakReturnsAWokenLabelToHalt()
    {
        _bench.Send("50 00");
        Select();
        Assert.Equal(Nak, _bench.Send("A2 01 00000000"));
        Assert.Equal(TypeAState.Halted, _label.State);
    }

    // Figure 5-3.
    [Fact]
    public void OtpBitsOnlyRise()
    {
        WritePages(3, "FF0C0500");
        WritePages(3, "00FC0007");
        Assert.Equal("FFFC0507", Page(3));
    }

    [Fact]
    public void ACompatibleWriteKeepsFourBytesOfSixteen()
    {
        Assert.Equal((Ack, Ack), (_bench.Send("A0 04"), _bench.Send("50000304" + new string('F', 24))));
        Assert.Equal(("50000304", "00000000"), (Page(4), Page(5)));
        Assert.Equal(Nak, _bench.Send("A0 31"));
    }

    [Theory]
    [InlineData("C0", 0x02, "00000800", 0x03, 0x03)]
    [InlineData("C0", 0x02, "00008001", 0x07, 0x08)]
    [InlineData("C0", 0x02, "00000080", 0x0F, 0x0F)]
    [InlineData("C0", 0x28, "01000000", 0x10, 0x11)]
    [InlineData("C0", 0x28, "00080000", 0x26, 0x27)]
    [InlineData("C4", 0x28, "02000000", 0x10, 0x13)]
    [InlineData("C4", 0x28, "28000000", 0x18, 0x1F)]
    [InlineData("C4", 0x28, "80000000", 0x24, 0x27)]
    [InlineData("C0", 0x28, "00400000", 0x2D, 0x2F)]
    [InlineData("C4", 0x28, "00800000", 0x30, 0x30)]
    public void ALockBitLocksItsPagesAtOnce(string style, int lockPage, string bits, int first, int last)
    {
        Configure("034600FF 004600" + style);
        WritePages(lockPage, bits);
        Assert.Equal(Enumerable.Range(first, last - first + 1), Enumerable.Range(2, 0x2F).Where(_label.IsLocked));
        Assert.Equal(Nak, _bench.Send($"A2 {first:X2} 01020304"));
    }

    [Theory]
    [InlineData("C0", 0x02, "00000200", "FFFFF8FF", "01000AFC")]
    [InlineData("C0", 0x02, "00000500", "0000F8FF", "0100F503")]
    [InlineData("C0", 0x28, "00002100", "FF0F0000", "FC032100")]
    [InlineData("C4", 0x28, "10000000", "EE000000", "1E000000")]
    public void LockBitsCanBeFrozen(string style, int page, string freeze, string attempt, string result)
    {
        Configure("034600FF 004600" + style);
        WritePages(page, freeze);
        WritePages(page, attempt);
        Assert.Equal(result, Page(page));
    }

    [Fact]
    public void CfgLockAndAuth0WaitForPowerUpButThePasswordDoesNot()
    {
        WritePages(0x29, "0346002B 404600C0 11223344 ABCD0000");
        WritePages(0x29, "0346002A");
        Assert.Equal("ABCD", _bench.Send("1B 11223344"));
        PowerCycle();
        Assert.Equal(Nak, _bench.Send("A2 2B 00000000"));
        Select();
        Assert.Equal(("ABCD", Ack, Nak), (_bench.Send("1B 11223344"), _bench.Send("A2 2B 00000000"), _bench.Send("A2 29 034600FF")));
    }

    // The example in 8.2.1.
    [Fact]
    public void AReadRollsOverAtAuth0()
    {
        WritePages(8, "08080808 09090909 0A0A0A0A");
        Configure("0346000A 804600C0");
        Assert.Equal(("080808080909090939490FF700000001", Nak), (_bench.Send("30 08"), _bench.Send("30 0A")));
        Select();
        _bench.Send("1B FFFFFFFF");
        Assert.StartsWith("0A0A0A0A", _bench.Send("30 0A"));
    }

    [Fact]
    public void AuthLimCountsWrongPasswordsInARowAndThenRefusesTheRightOne()
    {
        Configure("03460004 024600C0");
        foreach ((string password, string answer) in new[] { ("00", ""), ("FF", "0000"), ("00", ""), ("00", "04"), ("FF", "04") })
        {
            PowerCycle();
            Assert.Equal(answer, _bench.Send("1B FFFFFF" + password));
        }
    }

    [Theory]
    [InlineData("00", "0000", "0000", "0000")]
    [InlineData("10", "FFFF", "FFFF", "0000")]
    [InlineData("18", "0000", "FFFF", "0000")]
    [InlineData("12", "FFFF", "FFFF", "FFFF")]
    public void TamperEvidenceFollowsRfdCfg(string rfdCfg, string atOnce, string afterPowerUp, string afterMending)
    {
        Configure($"034600FF 0046{rfdCfg}C0");
        Assert.Equal("0000", _bench.Send("AF 00"));
        _label.TearSeal();
        Assert.Equal(atOnce, _bench.Send("AF 00"));
        PowerCycle();
        Assert.Equal(afterPowerUp, _bench.Send("AF 00"));
        _label.Pin = RfdPinWiring.Grounded;
        PowerCycle();
        Assert.Equal(afterMending, _bench.Send("AF 00"));
    }

    [Fact]
    public void SleepSilencesALabelWhosePinIsLow()
    {
        WritePages(0x29, "0B4600FF");
        _bench.ResetField();
        Assert.Equal("", _bench.SendBits("52", 7));
        _label.TearSeal();
        PowerCycle();
    }

    [Theory]
    [InlineData(0, false, false, false)]
    [InlineData(1, false, true, true)]
    [InlineData(2, false, false, true)]
    [InlineData(3, true, true, true)]
    public void ThePinSignalsTheChosenEvent(int trigger, bool inField, bool afterFrame, bool selected)
    {
        WritePages(0x29, $"0{trigger}4600FF 004604C0");
        _bench.ResetField();
        Assert.Equal(inField, _label.SignalsField);
        _bench.SendBits("26", 7);
        Assert.Equal(afterFrame, _label.SignalsField);
        _bench.Send("30 00");
        Assert.Equal((selected, true), (_label.SignalsField, _label.IsPushPull));
    }

    [Theory]
    [InlineData("08", false, false)]
    [InlineData("48", false, false)]
    [InlineData("48", true, true)]
    [InlineData("88", false, true)]
    [InlineData("88", true, false)]
    [InlineData("C8", true, true)]
    public void TheTimeStampAdvancesWhenTheCodesLastByteIsRead(string control, bool torn, bool advances)
    {
        _label.Readings.TimeStampStepsByOne = true;
        _label.Pin = torn ? RfdPinWiring.Floating : RfdPinWiring.Grounded;
        WritePages(0x30, "FFFFFFFF");
        Configure("034604FF 004610" + control);
        _bench.Send("30 03");
        Assert.Equal("FFFFFFFF", Page(0x30));
        Assert.Equal(ReadText(4), ReadText(4));
        PowerCycle();
        Assert.StartsWith(advances ? "00000000" : "FFFFFFFF", ReadText(4));
    }

    [Theory]
    [InlineData("234624FF 00", 0, true)]
    [InlineData("334624FF 00", 0, false)]
    [InlineData("334624FF 00", 0x20, true)]
    [InlineData("23462427 00", 0, true)]
    [InlineData("23462427 00", 0x10, false)]
    [InlineData("23462427 80", 0, false)]
    public void TheMirrorMustEndInReadableUserMemory(string configuration, int readings, bool shown)
    {
        Sic43NtReadings switches = new(readings);
        _label.Readings.MirrorMayEndInLockPage = switches.MirrorMayEndInLockPage;
        _label.Readings.WriteProtectionHidesMirror = switches.WriteProtectionHidesMirror;
        Configure(configuration + "4600E0");
        Assert.Equal(shown, ReadText(0x24).Contains("39490F", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData((int)RfFault.None, 0, Ack, "22222222")]
    [InlineData((int)RfFault.RemoveBeforeCommand, 1, "", "11111111")]
    [InlineData((int)RfFault.RemoveDuringWrite, 0, "", "11111111")]
    [InlineData((int)RfFault.RemoveDuringWrite, 1, "", "22221111")]
    [InlineData((int)RfFault.RemoveDuringWrite, 2, "", "00000000")]
    [InlineData((int)RfFault.RemoveBeforeAnswer, 1, "", "22222222")]
    [InlineData((int)RfFault.CorruptCommand, 0, "01", "11111111")]
    [InlineData((int)RfFault.CorruptAnswer, 0, "0E", "22222222")]
    public void AWriteMeetsAFault(int fault, int tearing, string answer, string page)
    {
        _label.Readings.TornWriteMixes = tearing == 1;
        _label.Readings.TornWriteErases = tearing == 2;
        _bench.Field.Fail((RfFault)fault, after: 1);
        WritePages(4, "11111111");
        Assert.Equal((answer, page), (_bench.Send("A2 04 22222222"), Page(4)));
        Assert.Equal(answer == "" ? 0 : 1, _bench.Field.TagCount);
    }

    [Fact]
    public void LockBytesDoNotTear()
    {
        _label.Readings.TornWriteMixes = _label.Readings.TornWriteErases = true;
        WritePages(0x28, "01000000");
        _bench.Field.Fail(RfFault.RemoveDuringWrite, after: 0);
        _bench.Send("A2 28 FF0F3F00");
        Assert.Equal(("01000000", 1), (Page(0x28), _label.InterruptedWrites));
    }

    [Fact]
    public void AWriteTakesItsTimeEvenWhenItFails()
    {
        long start = _bench.World.Clock.Now;
        _label.FailingWrites = 1;
        Assert.Equal(("05", "00000000"), (_bench.Send("A2 04 22222222"), Page(4)));
        Assert.InRange(_bench.World.Clock.Now - start, 8_700_000, 9_000_000);
        Assert.Equal(8_000_000, _bench.Field.EepromTime);
    }

    [Fact]
    public void TheSwitchesForOpenPointsChangeTheAnswers()
    {
        Assert.Equal(Nak, _bench.Send("60"));
        _label.Readings.UnknownCommandIsIgnored = _label.Readings.ReadTamperNeedsTamperMode = true;
        _label.Readings.HiddenWritesDelayAnswers = _label.Readings.SlowEeprom = true;
        Select();
        Assert.Equal("", _bench.Send("60"));
        Select();
        Assert.Equal(Nak, _bench.Send("AF 00"));
        Configure("034604FF 004600C8");
        ReadText(4);
        Assert.Equal(10_000_000, _bench.Field.EepromTime);
    }

    [Theory]
    [InlineData("30 31, 30 04", "no tag awake")]
    [InlineData("1B 00000000, 30 04", "no tag awake")]
    [InlineData("A2 04 010203", "wrong length")]
    [InlineData("A0 04, 01020304", "wrong length")]
    [InlineData("A2 29 434600FF", "reserved bit")]
    [InlineData("A2 2A 004601C0", "reserved bit")]
    [InlineData("A2 28 00100000", "reserved bit")]
    public void AForbiddenStepIsAViolation(string commands, string violation)
    {
        _expectedViolations = 1;
        Array.ForEach(commands.Split(','), command => _bench.Send(command));
        Assert.Contains(violation, _bench.World.Violations);
    }

    [Fact]
    public void ReaderSoftwareReachesTheLabelWithoutCrcs()
    {
        RfLink link = new(_bench.World, _label);
        link.SetField(true);
        Assert.Equal(0, _bench.Field.TagCount);
        (string Command, string Answer)[] script =
        [
            ("26", "4400"), ("9320", "8839490FF7"), ("93708839490FF7", "04"), ("9520", "0000000101"), ("95700000000101", "00"),
            ("A20401020304", Ack), ("3004", "01020304000000000000000000000000"), ("3031", Nak), ("3004", null),
        ];
        foreach ((string command, string answer) in script)
        {
            string heard = null;
            link.Heard = frame => heard = Hex.Format(frame);
            link.Send(RfTechnology.TypeA, 106, Hex.Parse(command));
            _bench.Wait(20 * VirtualClock.Millisecond);
            Assert.Equal(answer, heard);
        }
    }

    private void Select()
    {
        Assert.Equal("4400", _bench.SendBits("52", 7));
        Assert.Equal(("04", "00"), (_bench.Send("93 70 8839490FF7"), _bench.Send("95 70 0000000101")));
    }

    private void PowerCycle()
    {
        _bench.ResetField();
        Select();
    }

    private void Configure(string configuration, string secrets = "")
    {
        _label.SetPages(0x29, Hex.Parse(configuration + secrets));
        PowerCycle();
    }

    private void WritePages(int page, string data)
    {
        foreach (byte[] chunk in Hex.Parse(data).Chunk(4))
        {
            Assert.Equal(Ack, _bench.Send($"A2 {page++:X2} {Hex.Format(chunk)}"));
        }
    }

    private string Page(int page) => Hex.Format(_label.GetPage(page));

    private string ReadText(int page) => Encoding.Latin1.GetString(Hex.Parse(_bench.Send($"30 {page:X2}")));
}
