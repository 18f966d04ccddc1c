using Firmware.Ndef;
using Firmware.Ndef.Layouts;
using Xunit;
using static Host.Tests.Ndef.Messages;

namespace Host.Tests.Ndef;

public sealed class LayoutTests
{
    private const string Attributes = "10 04 01 000D 00000000 00 01 00002A 004D";
    private const string Container = "0017 20 00F9 00F6 0406E1047FFF0000 0506E105001080FF";

    [Theory]
    [InlineData("0303D00000FE", "D00000")]
    [InlineData("0000 0103A00C34 00 FD020303 0303D00000", "D00000")]
    [InlineData("03FF0003D00000", "D00000")]
    [InlineData("0300FE", "")]
    [InlineData("0203 600202 0303D0 EEEE 0000", "D00000")]
    [InlineData("0103 600902 0303D0 EEEE 0000", "D00000")]
    [InlineData("0203 520102 03 EE 03D00000", "D00000")]
    [InlineData("FE 0303D00000", null)]
    [InlineData("000000", null)]
    public void Type2FindsTheMessage(string area, string? message)
    {
        Type2DataArea tlvs = Area(Bytes(area));

        Assert.Equal(message, tlvs.FindMessage() ? Convert.ToHexString(Value(tlvs)) : null);
        Assert.False(tlvs.Failed);
    }

    [Theory]
    [InlineData("03", 1)]
    [InlineData("00 03FF00", 2)]
    [InlineData("0304D00000", 1)]
    [InlineData("03FFFFFF00", 1)]
    [InlineData("0102A00C", 1)]
    public void Type2NamesABadLength(string area, int offset)
    {
        Type2DataArea tlvs = Area(Bytes(area));

        Assert.False(tlvs.FindMessage());
        AssertError("TLV length", offset, tlvs.GetError());
    }

    [Theory]
    [InlineData("0103A00C34 0300FE 00000000", "0103A00C34 0303D00000FE 00")]
    [InlineData("0000000000", "0303D00000")]
    [InlineData("00 03FFFFFF 0000", "00 0303D00000FE")]
    [InlineData("0203600202 FE0000 EEEE 000000", "0203600202 0303D0 EEEE 0000FE")]
    [InlineData("0203600202 FE0000 EEEE 00", null)]
    public void Type2WritesAroundWhatMustStay(string before, string? after)
    {
        byte[] area = Bytes(before);

        Assert.Equal(after is not null, Area(area).WriteMessage(Bytes("D00000"), 0, 3));
        Assert.Equal(Bytes(after ?? before), area);
    }

    [Theory]
    [InlineData(254, "03FE")]
    [InlineData(255, "03FF00FF")]
    [InlineData(0xFFFE, "03FFFFFE")]
    public void Type2TakesTheLongFormFrom255Bytes(int length, string header)
    {
        byte[] message = new Random(length).Bytes(length);
        byte[] area = new byte[(header.Length / 2) + length + 1];

        Assert.True(Area(area).WriteMessage(message, 0, length));

        Assert.Equal([.. Bytes(header), .. message, 0xFE], area);
    }

    [Fact]
    public void Type2ReadsBackWhatItWroteIntoAMutatedArea()
    {
        Random random = new(5);
        int written = 0;
        for (int i = 0; i < 20_000; i++)
        {
            byte[] area = PropertyTests.Mutate([.. Bytes("0103800C02 0203 700302 00 FD0100 0302AAAA FE"), .. new byte[20]], random);
            byte[] message = random.Bytes(random.Next(20));
            if (Area(area).WriteMessage(message, 0, message.Length))
            {
                Type2DataArea tlvs = Area(area);
                Assert.True(tlvs.FindMessage());
                Assert.Equal(message, Value(tlvs));
                written++;
            }
        }

        Assert.InRange(written, 5000, 19_000);
    }

    [Fact]
    public void Type3RoundTrips()
    {
        Type3AttributeBlock block = new();
        byte[] written = [.. Enumerable.Repeat((byte)0xEE, 17)];

        Assert.True(block.Read([0, .. Bytes(Attributes)], 1) && block.Write(written, 1));

        Assert.Equal((4, 1, 13, false, true, 42), (block.BlocksPerRead, block.BlocksPerWrite, block.MaxBlocks, block.IsWriting, block.IsWritable, block.MessageLength));
        Assert.Equal([0xEE, .. Bytes(Attributes)], written);
    }

    [Theory]
    [InlineData("10 04 01 000D 00000000 00 01 00002A 004E", "checksum", 14)]
    [InlineData("20 04 01 000D 00000000 00 01 00002A 005D", "Ver", 0)]
    [InlineData("10 04 01 000D 00000000 00 01 0000D1 00F4", "Ln", 11)]
    [InlineData("10", "attribute block", 0)]
    public void Type3NamesTheBadField(string hex, string field, int offset)
    {
        Type3AttributeBlock block = new();

        Assert.False(block.Read(Bytes(hex), 0));
        AssertError(field, offset, block.GetError());
    }

    [Fact]
    public void Type4RoundTripsWithAProprietaryFile()
    {
        Type4CapabilityContainer read = Decode(Container + "EEEE");
        Type4File file = read.Files[1];

        Assert.Equal((Type4FileKind.Proprietary, 0xE105, 16, 0x80, Type4File.Denied), (file.Kind, file.Id, file.Size, file.ReadAccess, file.WriteAccess));
        Assert.Equal(Bytes(Container), new Type4CapabilityContainer(read.MaxReadLength, read.MaxWriteLength, read.Files).Encode());
    }

    [Fact]
    public void Type4TakesVersion3ForAnExtendedFile() => Assert.Equal(
        Bytes("0011 30 00FF 00FF 0608E104000100000000"), new Type4CapabilityContainer(255, 255, new Type4File(Type4FileKind.ExtendedNdef, 0xE104, 0x10000)).Encode());

    [Theory]
    [InlineData("000E 20 00F9 00F6 0406E1047FFF0000", "CCLEN", 0)]
    [InlineData("0010 20 00F9 00F6 0406E1047FFF0000", "capability container", 0)]
    [InlineData("000F 40 00F9 00F6 0406E1047FFF0000", "mapping version", 2)]
    [InlineData("000F 20 000E 00F6 0406E1047FFF0000", "MLe", 3)]
    [InlineData("000F 20 00F9 0000 0406E1047FFF0000", "MLc", 5)]
    [InlineData("000F 20 00F9 00F6 0506E1047FFF0000", "file control TLV", 7)]
    [InlineData("000F 20 00F9 00F6 0407E1047FFF0000", "file control TLV", 9)]
    [InlineData("000F 20 00F9 00F6 0406E1037FFF0000", "file ID", 9)]
    [InlineData("000F 20 00F9 00F6 0406E10400040000", "file size", 11)]
    public void Type4NamesTheBadField(string hex, string field, int offset) => AssertError(field, offset, Assert.Throws<NdefException>(() => Decode(hex)));

    [Fact]
    public void AMutatedContainerDecodesOrGivesAnOffsetInsideIt()
    {
        Random random = new(6);
        for (int i = 0; i < 3000; i++)
        {
            byte[] bytes = PropertyTests.Mutate(Bytes(Container), random);
            if (Record.Exception(() => Type4CapabilityContainer.Decode(bytes, 0, bytes.Length)) is Exception error)
            {
                Assert.InRange(Assert.IsType<NdefException>(error).Offset, 0, bytes.Length);
            }
        }
    }

    private static Type4CapabilityContainer Decode(string hex) => Type4CapabilityContainer.Decode([0, .. Bytes(hex)], 1, Bytes(hex).Length);

    private static Type2DataArea Area(byte[] bytes)
    {
        Type2DataArea area = new();
        area.Reset(bytes, 0, bytes.Length);
        return area;
    }

    private static byte[] Value(Type2DataArea area)
    {
        byte[] value = new byte[area.ValueLength];
        Assert.True(area.CopyValue(value, 0));
        return value;
    }
}
