using Firmware.Ndef;
using Xunit;
using static Host.Tests.Ndef.Messages;

namespace Host.Tests.Ndef;

public sealed class FramingTests
{
    private static readonly byte[] Type = "a/b"u8.ToArray();

    [Theory]
    [InlineData("", "message", 0)]
    [InlineData("D101", "record header", 0)]
    [InlineData("900000 C1010000", "record header", 3)]
    [InlineData("D2030061", "type length", 1)]
    [InlineData("D9010002 54 61", "ID length", 3)]
    [InlineData("900000 51010554 02", "payload length", 5)]
    [InlineData("C1017FFFFFFF 54", "payload length", 2)]
    [InlineData("C10180000000 54", "payload length", 2)]
    [InlineData("500000", "MB flag", 0)]
    [InlineData("900000 D00000", "MB flag", 3)]
    [InlineData("900000 100000", "ME flag", 3)]
    [InlineData("D00000 00", "message", 3)]
    [InlineData("D70000", "TNF", 0)]
    [InlineData("D8000001 61", "ID length", 3)]
    [InlineData("B00000 560000", "payload length", 2)]
    [InlineData("B50000 5601 0061", "type length", 4)]
    [InlineData("B50000 5E000000", "ID length", 6)]
    [InlineData("B50000 760000", "CF flag", 3)]
    [InlineData("B50000", "ME flag", 0)]
    public void BothReadersNameTheFieldAndOffset(string hex, string field, int offset)
    {
        Assert.StartsWith($"{field} at byte {offset}: ", Walk(Bytes(hex))[^1]);
        Assert.Equal(Walk(Bytes(hex)), Stream(Bytes(hex), 1, new NdefStreamReader()));
    }

    [Fact]
    public void AnOffsetInAChunkedPayloadIsThatOfTheByteInTheMessage() =>
        AssertError("text", 15, Assert.Throws<NdefException>(() => NdefMessage.Decode(Bytes("B1010354 02656E 360000 560003 6162FF"))));

    [Theory]
    [InlineData(NdefTnf.Mime, "A/b", true)]
    [InlineData(NdefTnf.External, "A/b", true)]
    [InlineData(NdefTnf.WellKnown, "A/b", false)]
    [InlineData(NdefTnf.Mime, "a\u000Fb", false)]
    [InlineData(NdefTnf.Mime, "a/", false)]
    public void OnlyMediaAndExternalTypesMatchInEitherCase(NdefTnf tnf, string wanted, bool matches)
    {
        NdefReader reader = ReaderAtFirstRecord(NdefMessage.Encode(new NdefRecord(tnf, "a/b", [])));

        Assert.Equal(matches, reader.Is(tnf, wanted));
    }

    [Fact]
    public void AReaderRefusesADestinationThatIsTooSmall()
    {
        NdefReader reader = ReaderAtFirstRecord(Bytes("D50003 010203"));

        Assert.False(reader.CopyPayload(new byte[3], 1));
        AssertError("buffer", 3, reader.GetError());
    }

    [Theory]
    [InlineData(-1, 3)]
    [InlineData(1, 3)]
    [InlineData(0, -1)]
    [InlineData(1, int.MaxValue)]
    public void ARangeOutsideTheArrayIsAnError(int offset, int count) =>
        AssertError("buffer", 0, Assert.Throws<NdefException>(() => NdefMessage.Decode(Bytes("D00000"), offset, count)));

    [Fact]
    public void ARecordThatDoesNotFitLeavesTheMessageWhole()
    {
        byte[] buffer = new byte[12];
        NdefWriter writer = new();
        writer.Reset(buffer, 1, 10);

        Assert.True(writer.Add(NdefTnf.Mime, Type, null, [7], 0, 1));
        Assert.False(writer.AddChunk([8], 0, 1));
        Assert.False(writer.Add(NdefTnf.Empty, null, null, [], 0, 0));

        Assert.Equal(Bytes("00 D20301612F6207 00000000"), buffer);
        AssertError("buffer", 7, writer.GetError());
    }

    [Theory]
    [InlineData(NdefTnf.Mime, 0, 0, "type length")]
    [InlineData(NdefTnf.Mime, 256, 0, "type length")]
    [InlineData(NdefTnf.Unknown, 1, 0, "type length")]
    [InlineData(NdefTnf.Mime, 1, 256, "ID length")]
    [InlineData(NdefTnf.Empty, 0, 0, "payload length")]
    [InlineData((NdefTnf)6, 0, 0, "TNF")]
    public void BothWritersRefuseWhatNoReaderTakes(NdefTnf tnf, int typeLength, int idLength, string field)
    {
        NdefWriter writer = new();
        writer.Reset(new byte[1000], 0, 1000);
        NdefStreamWriter stream = new((_, _, _) => true);

        Assert.False(writer.Add(tnf, new byte[typeLength], new byte[idLength], [1], 0, 1));
        Assert.False(stream.BeginRecord(tnf, new byte[typeLength], new byte[idLength], 1, isLast: true));

        AssertError(field, 0, writer.GetError());
        AssertError(field, 0, stream.GetError());
    }

    [Theory]
    [InlineData(1, 100, "payload", 7)]
    [InlineData(3, 100, "payload", 6)]
    [InlineData(2, 5, "sink", 0)]
    public void TheStreamWriterReportsAWrongLengthOrARefusal(int written, int sinkLimit, string field, int offset)
    {
        NdefStreamWriter writer = new((_, _, count) => count <= sinkLimit);
        writer.BeginRecord(NdefTnf.Mime, Type, null, 2, isLast: true);
        writer.Write(new byte[written], 0, written);

        Assert.False(writer.EndRecord());
        AssertError(field, offset, writer.GetError());
    }

    [Fact]
    public void CallsOutOfOrderAreErrors()
    {
        NdefStreamWriter writer = new((_, _, _) => true);
        Assert.True(writer.BeginRecord(NdefTnf.Empty, null, null, 0, isLast: true) && writer.EndRecord());
        Assert.False(writer.BeginRecord(NdefTnf.Empty, null, null, 0, isLast: true));

        NdefStreamReader stream = new();
        Assert.True(stream.Feed([0xD0], 0, 1));
        Assert.False(stream.Feed([0, 0], 0, 2));

        Assert.Equal("record", Assert.Throws<NdefException>(new NdefReader().ToRecord).Field);
    }

    private static NdefReader ReaderAtFirstRecord(byte[] message)
    {
        NdefReader reader = new();
        reader.Reset(message, 0, message.Length);
        Assert.True(reader.Read());
        return reader;
    }
}
