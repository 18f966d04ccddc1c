using Firmware.Ndef;
using Firmware.Ndef.Pairing;
using Xunit;
using static Host.Tests.Ndef.Messages;

namespace Host.Tests.Ndef;

public sealed class TypedRecordTests
{
    private const string Wifi = "application/vnd.wfa.wsc";
    private const string Classic = "application/vnd.bluetooth.ep.oob";
    private const string LowEnergy = "application/vnd.bluetooth.le.oob";
    private const string Address = "02:11:22:33:44:55";

    [Theory]
    [InlineData("T", "05656E", "text language", 1)]
    [InlineData("T", "026500", "text language", 2)]
    [InlineData("T", "02656E 61 EDA080", "text", 4)]
    [InlineData("T", "82656E FEFF 0061 D83D", "text", 7)]
    [InlineData("U", "", "URI prefix code", 0)]
    [InlineData("U", "04 610062", "URI", 2)]
    [InlineData("Sp", "", "poster URI", 0)]
    [InlineData("Sp", "9101015500 5101015500", "poster URI", 9)]
    [InlineData("Sp", "9101015500 51030161637403", "poster action", 11)]
    [InlineData("Sp", "9101015500 510102730001", "poster size", 9)]
    [InlineData("Sp", "9101015500", "ME flag", 0)]
    [InlineData("Hs", "", "handover version", 0)]
    [InlineData("Hs", "13 D102036163 010530", "carrier data reference", 7)]
    [InlineData("Hs", "13 D102046163 010130FF", "auxiliary data count", 9)]
    [InlineData("Di", "000161 01026100", "device model", 6)]
    [InlineData("Di", "000161 010161 030100", "device UUID", 8)]
    [InlineData("android.com:pkg", "610062", "package name", 1)]
    [InlineData(Wifi, "100E0000", "Wi-Fi SSID", 4)]
    [InlineData(Wifi, "100E0005 1003000120", "Wi-Fi authentication type", 8)]
    [InlineData(Wifi, "100E0007 10270003610062", "Wi-Fi network key", 9)]
    [InlineData(Classic, "0900 554433221102", "Bluetooth data length", 0)]
    [InlineData(Classic, "0A00 554433221102 0509", "Bluetooth data field", 8)]
    [InlineData(LowEnergy, "021C00 0219C1", "Bluetooth appearance", 5)]
    [InlineData(LowEnergy, "071B554433221102", "Bluetooth address", 2)]
    public void AMalformedPayloadNamesItsField(string type, string payload, string field, int offsetInPayload) =>
        AssertError(field, 3 + type.Length + offsetInPayload, Assert.Throws<NdefException>(() => NdefMessage.Decode(Framed(type, Bytes(payload)))));

    [Theory]
    [InlineData("https://www.a", 0x02)]
    [InlineData("ftp://ftp.a", 0x08)]
    [InlineData("urn:epc:id:a", 0x1E)]
    [InlineData("urn:epc:a", 0x22)]
    [InlineData("tel:", 0x05)]
    [InlineData("HTTP://a", 0)]
    [InlineData("", 0)]
    public void TheLongestPrefixWins(string uri, int code) => Assert.Equal(code, new UriRecord(uri).Payload[0]);

    [Theory]
    [InlineData("02656E 610062")]
    [InlineData("82656E 006100000062")]
    public void TextWithANulIsKeptWhole(string payload)
    {
        TextRecord text = Only<TextRecord>(Framed("T", Bytes(payload)));

        Assert.Equal("a\uFFFDb", text.Text);
        Assert.Equal("a\0b", new string(text.GetCharacters()));
    }

    [Fact]
    public void WifiTakesABinarySsidAPaddedKeyAndUnknownAttributes()
    {
        WifiCredential credential = Only<WifiRecord>(Framed(Wifi.ToUpperInvariant(), Bytes("104A000110 100E0013 1045000361FF00 102700046B790000 10610000"))).Credentials[0];

        Assert.Equal(("a\uFFFD\uFFFD", "ky", null), (credential.Ssid, credential.NetworkKey, credential.MacAddress));
        Assert.Equal(Bytes("61FF00"), credential.SsidBytes);
    }

    [Fact]
    public void BluetoothTakesPaddingACutNameAndUnknownFields()
    {
        BluetoothLeRecord record = Only<BluetoothLeRecord>(Framed(LowEnergy, Bytes("030861C3 0319C103 020106 0000")));

        Assert.Equal(("a\uFFFD", 0x03C1, null, BluetoothLeRole.None), (record.Name, record.Appearance, record.Address, record.Role));
        Assert.Equal([6], record.GetField(0x01));
    }

    [Fact]
    public void AHandoverErrorIsReported() => Assert.Equal(2, Only<HandoverSelectRecord>(Framed("Hs", Bytes("13 D10305657272 0200000400"))).ErrorReason);

    [Theory]
    [InlineData(NdefMessage.MaxNesting, true)]
    [InlineData(NdefMessage.MaxNesting + 1, false)]
    [InlineData(2000, false)]
    public void NestingHasALimit(int depth, bool accepted)
    {
        byte[] message = new SmartPosterRecord("a:").Payload;
        for (int level = 1; level < depth; level++)
        {
            message = NdefMessage.Encode(new UriRecord("a:"), new NdefRecord(NdefTnf.WellKnown, "Sp", message));
        }

        var error = (NdefException)Record.Exception(() => NdefMessage.Decode(Framed("Sp", message)));

        Assert.Equal(accepted ? null : "nested message", error?.Field);
    }

    /// <summary>The metadata processor drops a class that a caller names only as an array parameter's element, and then fails on it.</summary>
    [Fact]
    public void NoArrayOfRecordsIsOptional() => Assert.DoesNotContain(
        typeof(NdefRecord).Assembly.ExportedTypes
            .Where(type => type.Namespace.StartsWith("Firmware.Ndef", StringComparison.Ordinal))
            .SelectMany(type => type.GetMembers().OfType<System.Reflection.MethodBase>())
            .SelectMany(method => method.GetParameters()),
        parameter => parameter.IsOptional && parameter.ParameterType.GetElementType() is { IsPrimitive: false });

    [Fact]
    public void AValueThatCannotBeEncodedIsRefused()
    {
        (string Field, Func<object> Make)[] cases =
        [
            ("text", () => new TextRecord("a\0b")),
            ("text", () => new TextRecord("\uD83D", utf16: true)),
            ("text language", () => new TextRecord("a", new string('x', 64))),
            ("URI", () => new UriRecord("https://a\n")),
            ("type", () => new MimeRecord("text", [])),
            ("type", () => new ExternalRecord("é.com:a", [])),
            ("poster size", () => new SmartPosterRecord("a:", PosterAction.None, 1L << 32, null)),
            ("poster icon", () => new SmartPosterRecord("a:", new MimeRecord("text/plain", []))),
            ("Wi-Fi SSID", () => new WifiCredential(new string('é', 17))),
            ("Wi-Fi network key", () => new WifiCredential("a", "1234567")),
            ("Wi-Fi network key", () => new WifiCredential("a", new string('g', 64))),
            ("Bluetooth address", () => new BluetoothEpRecord(Address + ":66")),
            ("Bluetooth address", () => new BluetoothEpRecord("2:1:22:33:44:55:66")),
            ("Bluetooth name", () => new BluetoothEpRecord(Address, new string('a', 255))),
            ("Bluetooth appearance", () => new BluetoothLeRecord(Address, appearance: 0x10000)),
            ("device model", () => new DeviceInfoRecord("a", new string('a', 256))),
            ("message", () => NdefMessage.Encode()),
        ];

        Assert.All(cases, refused => Assert.Equal(refused.Field, Assert.Throws<NdefException>(refused.Make).Field));
    }
}
