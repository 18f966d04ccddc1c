using Firmware.Drivers.Clrc663;
using Firmware.Drivers.Sic43Nt;
using Firmware.Simulation;
using Firmware.Simulation.Labels;
using Xunit;
using static Firmware.Drivers.Clrc663.RfStatus;

namespace Host.Tests.Labels;

public sealed class Sic43NtTagTests : IDisposable
{
    private static readonly byte[] Password = [1, 2, 3, 4];
    private static readonly byte[] Pack = [5, 6];

    private readonly ReaderRig _rig = new();
    private readonly Sic43NtTag _tag;
    private readonly byte[] _data = new byte[Sic43NtTag.ReadLength];
    private Sic43NtModel _label;

    public Sic43NtTagTests()
    {
        _tag = new Sic43NtTag(_rig.Reader);
        LayNewLabel();
    }

    public void Dispose() => Assert.Equal("", _rig.World.Violations);

    [Fact]
    public void BothWritesStoreAPageAndAReadRollsOver()
    {
        Assert.Equal((Ok, Ok), (_tag.Write(4, Hex.Parse("00 11223344"), 1), _tag.CompatibleWrite(5, Hex.Parse("55667788"), 0)));
        Assert.Equal((Ok, "11223344556677880000000000000000"), (_tag.Read(4, _data, 0), Hex.Format(_data)));
        Assert.Equal((Ok, Ok, 0x80C0FFEEu), (_tag.WriteInitialValue(0x80C0FFEE), _tag.ReadInitialValue(out uint stamp), stamp));
        Assert.Equal((Ok, "80C0FFEE39490F"), (_tag.Read(0x30, _data, 0), Hex.Format(_data, 0, 7)));
    }

    [Fact]
    public void ThePasswordOpensProtectedPagesAndThePackIsChecked()
    {
        Assert.Equal(Ok, _tag.WritePassword(Password, Pack));
        Configure(c => (c.FirstProtectedPage, c.ProtectReads) = (0x0A, true));

        Assert.Equal((Ok, "39490F"), (_tag.Read(8, _data, 0), Hex.Format(_data, 8, 3)));
        Assert.Equal((Nak, Sic43NtNak.Access), (_tag.Read(0x0A, _data, 0), _tag.Nak));
        Assert.Equal((Ok, RfStatus.Timeout), (_tag.Selector.Reselect(), _tag.Authenticate([4, 3, 2, 1], Pack)));
        Assert.Equal((Ok, WrongPack), (_tag.Selector.Reselect(), _tag.Authenticate(Password, [5, 7])));
        Assert.Equal((Ok, Ok, Ok), (_tag.Selector.Reselect(), _tag.Authenticate(Password, Pack), _tag.Read(0x0A, _data, 0)));
    }

    [Fact]
    public void AHalfHiddenConfigurationIsRefusedAndNotMisread()
    {
        Configure(c => (c.FirstProtectedPage, c.ProtectReads) = (0x2A, true));
        Assert.Equal(Nak, _tag.ReadConfiguration(new Sic43NtConfiguration()));
    }

    [Fact]
    public void EveryNakIsNamed()
    {
        Assert.Equal((Nak, Sic43NtNak.Access, Ok), (_tag.CompatibleWrite(0, _data, 0), _tag.Nak, _tag.Selector.Reselect()));
        _rig.Chip.Field.Fail(RfFault.CorruptCommand, after: 0);
        Assert.Equal((Nak, Sic43NtNak.Transmission, Ok), (_tag.Read(4, _data, 0), _tag.Nak, _tag.Selector.Reselect()));
        _label.FailingWrites = 1;
        Assert.Equal((Nak, Sic43NtNak.Eeprom, Ok), (_tag.Write(4, _data, 0), _tag.Nak, _tag.Selector.Reselect()));
        Configure(c => c.AuthLimit = 1);
        Assert.Equal((Nak, Sic43NtNak.AuthLimit), (_tag.Authenticate(Password, Pack), _tag.Nak));
    }

    [Fact]
    public void ASpoiltAnswerFillsNoBuffer()
    {
        _rig.Chip.Field.Fail(RfFault.CorruptAnswer, after: 0);
        Assert.Equal(IntegrityError, _tag.Read(0, _data, 0));
        Assert.Equal(new byte[16], _data);
    }

    [Fact]
    public void ATornSealIsReadAndRecorded()
    {
        Configure(c => c.TamperMode = c.RecordTamper = true);
        Assert.Equal((Ok, false), (_tag.ReadTamper(), _tag.IsTampered));
        _label.TearSeal();
        _label.Pin = RfdPinWiring.Grounded;
        ResetAndSelect();
        Assert.Equal((Ok, true), (_tag.ReadTamper(), _tag.IsTampered));
    }

    [Fact]
    public void FieldDetectAndSleepActOnThePin()
    {
        Configure(c => (c.FieldDetectTrigger, c.FieldDetectOutput) = (FieldDetectTrigger.Select, FieldDetectOutput.PushPull));
        _rig.ResetField();
        Assert.Equal((false, Ok, true, true), (_label.SignalsField, _tag.Selector.Select(), _label.SignalsField, _label.IsPushPull));
        _label.Pin = RfdPinWiring.PulledUp;
        Configure(c => (c.FieldDetectOutput, c.SleepEnabled) = (FieldDetectOutput.AutoDetect, true));
        Assert.False(_label.IsPushPull);
        _label.Pin = RfdPinWiring.Grounded;
        _rig.ResetField();
        Assert.Equal(RfStatus.Timeout, _tag.Selector.Select());
    }

    [Fact]
    public void TheMirrorShowsTheCodeOfTheKeyAndInitialValue()
    {
        byte[] key = new SeededRandom(1).Bytes(10);
        Assert.Equal((Ok, Ok), (_tag.WriteKey(key), _tag.WriteInitialValue(0xF0000001)));
        Configure(c => (c.MirrorFields, c.MirrorAddress, c.RollingCodeMode) = (MirrorFields.RollingCode, 0x20, RollingCodeMode.Fixed));
        for (int read = 0; read < 2; read++, ResetAndSelect())
        {
            Assert.Equal((Ok, $"F0000001{new RollingCode(key, 0xF0000001).Code:X8}"), (_tag.Read(8, _data, 0), System.Text.Encoding.ASCII.GetString(_data)));
        }
    }

    [Fact]
    public void OtpBitsAddUpAsInTheDatasheet()
    {
        Assert.Equal((Ok, Ok), (_tag.SetOtpBits(Hex.Parse("FF0C0500")), _tag.SetOtpBits(Hex.Parse("00FC0007"))));
        Assert.Equal(("FFFC0507", WrongTag, 2), (Hex.Format(_label.GetPage(3)), _tag.WriteNdef([]), _label.Writes));
    }

    [Theory]
    [InlineData(DynamicLockStyle.Style1)]
    [InlineData(DynamicLockStyle.Style2)]
    public void EachLockAndFreezeBitDoesWhatTheDriverSays(DynamicLockStyle style)
    {
        foreach (int page in (int[])[.. Enumerable.Range(3, 37), 0x2D, 0x2F, 0x30])
        {
            foreach (bool frozen in page <= 0x27 ? (bool[])[false, true] : [false])
            {
                LayNewLabel();
                Configure(c => c.LockStyle = style);
                Sic43NtLocks locks = new();
                Assert.Equal(Ok, _tag.ReadLocks(locks));
                if (frozen)
                {
                    locks.Freeze(page);
                    Assert.Equal(Ok, _tag.WriteLocks(locks));
                }

                locks.Lock(page);
                Assert.Equal((Ok, Ok, !frozen), (_tag.WriteLocks(locks), _tag.ReadLocks(locks), _label.IsLocked(page)));
                Assert.All(Enumerable.Range(3, 46), other => Assert.Equal(_label.IsLocked(other), locks.IsLocked(other)));
            }
        }
    }

    [Theory]
    [InlineData(DynamicLockStyle.Style1, "", "E1101200 0103A00C 340300FE")]
    [InlineData(DynamicLockStyle.Style2, "", "E1101200 0103A006 440300FE")]
    [InlineData(DynamicLockStyle.Style1, "D10102550041", "E1101200 0103A00C 340306D1 01025500 41FE0000")]
    public void FormattingGivesTheDatasheetsPages(DynamicLockStyle style, string message, string pages)
    {
        byte[] expected = Hex.Parse(pages);
        Assert.Equal(Ok, _tag.WriteNdef(Hex.Parse(message), style));
        Assert.Equal(expected, _label.Memory[12..(12 + expected.Length)]);
    }

    [Fact]
    public void TheLongestMessageEndsWithTheUserMemory()
    {
        byte[] message = new SeededRandom(2).Bytes(Sic43NtTag.LongestMessage);
        Assert.Equal((BadArgument, Ok), (_tag.WriteNdef([.. message, 0]), _tag.WriteNdef(message)));
        Assert.Equal([137, .. message, 0, 0, 0, 0], _label.Memory[22..164]);
    }

    [Fact]
    public void BadArgumentsAndOtherTagsAreSentNothing()
    {
        int exchanges = _rig.Chip.Field.Exchanges;
        RfStatus[] refused = [_tag.Read(0x31, _data, 0), _tag.Read(0, _data, 1), _tag.Write(-1, _data, 0), _tag.Authenticate(Pack, Pack), _tag.WriteKey(Password), _tag.WritePassword(Password, null)];
        Assert.All(refused, status => Assert.Equal(BadArgument, status));
        Assert.Equal(exchanges, _rig.Chip.Field.Exchanges);
        Assert.Throws<ArgumentOutOfRangeException>(() => new Sic43NtConfiguration().AuthLimit = 8);
        Assert.Throws<ArgumentException>(() => new Sic43NtLocks().Lock(Sic43NtPage.Password));

        Type2TagModel other = new(_rig.World, Hex.Parse("04010203040506"));
        _rig.Lay(other);
        Assert.Equal((Ok, WrongTag, WrongTag, 0), (_tag.Selector.Select(), _tag.Write(4, _data, 0), _tag.WriteNdef([]), other.Writes));
    }

    private void LayNewLabel()
    {
        _label = new Sic43NtModel(_rig.World, Hex.Parse("39490F00000001"));
        _rig.Lay(_label);
        Assert.Equal(Ok, _tag.Selector.Select());
    }

    private void Configure(Action<Sic43NtConfiguration> change)
    {
        Sic43NtConfiguration configuration = new();
        Assert.Equal(Ok, _tag.ReadConfiguration(configuration));
        change(configuration);
        Assert.Equal(Ok, _tag.WriteConfiguration(configuration));
        ResetAndSelect();
    }

    private void ResetAndSelect()
    {
        _rig.ResetField();
        Assert.Equal(Ok, _tag.Selector.Reselect());
    }
}
