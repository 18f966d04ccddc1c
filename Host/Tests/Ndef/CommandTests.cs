using System.Text;
using System.Text.Json.Nodes;
using Host.Tests.Support;
using Xunit;

namespace Host.Tests.Ndef;

public sealed class CommandTests : IDisposable
{
    private const string Hex = "d101055402656e4869";
    private const string View = "Record 1: Text, 5 bytes\n  Text            Hi\n  Language        en\n  Encoding        UTF-8\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("D1 01 05 54 02 65 6E 48 69")]
    [InlineData("d1:01:05:54:02:65:6e:48:69\r\n")]
    [InlineData("D1-01-05-54-02-65-6E-48-69")]
    [InlineData("{ 0xD1, 0x1, 0X05, 0x54,\n  0x02, 0x65, 0x6E, 0x48, 0x69 };")]
    [InlineData("0xD10x010x050x540x020x650x6E0x480x69")]
    [InlineData("0xd101055402656e4869")]
    [InlineData(@"'\xd1\x01\x05\x54\x02\x65\x6e\x48\x69'")]
    [InlineData("\uFEFFd1010\n55402\u00A0656e\u200B4869")]
    public void HexIsTakenAsPeoplePasteAndSaveIt(string text)
    {
        Assert.Equal(new CliRun(0, View, ""), CliRun.Of("ndef", "decode", "--hex", text));
        foreach (Encoding encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32 })
        {
            Assert.Equal(View, CliRun.Of("ndef", "decode", _folder.Write("marked", [.. encoding.Preamble, .. encoding.GetBytes(text)])).Output);
            if (encoding != Encoding.UTF32)
            {
                Assert.Equal(View, CliRun.Of("ndef", "decode", _folder.Write("unmarked", encoding.GetBytes(text))).Output);
            }
        }
    }

    [Fact]
    public void HexNeedsNoQuotes() => Assert.Equal(View, CliRun.Of("ndef", "decode", "--hex", "d101", "05", "5402656e4869").Output);

    [Theory]
    [InlineData("d1 01\n05 5g", "line 2, column 5: 'g' is not a hex digit")]
    [InlineData("d1 1 5", "line 1, column 4: an odd number")]
    [InlineData("d10", "line 1, column 3: an odd number")]
    [InlineData("0x", "line 1, column 1: ")]
    public void BadHexIsLocated(string text, string problem)
    {
        CliRun run = CliRun.Of("ndef", "decode", "--hex", text);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains(problem, run.Messages);
    }

    [Fact]
    public void EveryVectorReadsTheSameFromARawFile() => Assert.All(Messages.Vectors, vector => Assert.Equal(
        CliRun.Of("ndef", "decode", "--hex", (string)vector["hex"]), CliRun.Of("ndef", "decode", _folder.Write("raw", Messages.BytesOf(vector)))));

    [Fact]
    public void ControlCharactersAreEscapedAndNothingIsCut()
    {
        const string Text = "a\0\u001B[2J\n\u009B\u202Ez";
        string file = _folder.Write("text", Messages.Framed("T", Encoding.UTF8.GetBytes("\u0002en" + Text)));

        string json = CliRun.Of("ndef", "decode", file, "--json").Output;

        Assert.Contains(@"a\u0000\u001B[2J\n\u009B\u202Ez", CliRun.Of("ndef", "decode", file).Output);
        Assert.Equal(Text, (string)JsonNode.Parse(json)[0]["decoded"]["text"]);
        Assert.True(Ascii.IsValid(json));
    }

    [Theory]
    [InlineData("uri|https://example.com", """{"uri":"https://example.com"}""")]
    [InlineData("uri|tel:1|--title|Ruf|--language|de", """{"uri":"tel:1","titles":{"de":"Ruf"}}""")]
    [InlineData("text|@home|--utf16", """{"text":"@home","language":"en","encoding":"UTF-16"}""")]
    [InlineData("wifi|Guest|--open", """{"credentials":[{"ssid":"Guest","authType":1,"encryptionType":1,"networkKey":"","mac":"ffffffffffff"}]}""")]
    [InlineData("bluetooth|02-11-22-33-44-aa|--name|S|--class|0x200414", """{"address":"02:11:22:33:44:AA","name":"S","classOfDevice":2098196}""")]
    [InlineData("bluetooth|C211223344AA|--le|--random|--appearance|961", """{"address":"C2:11:22:33:44:AA","addressType":"random","role":0,"appearance":961}""")]
    public void WhatIsEncodedDecodes(string arguments, string decoded) => Assert.Equal(decoded, Encode(arguments.Split('|'))[0]["decoded"].ToJsonString());

    [Fact]
    public void WithoutAnOutputFileHexIsPrinted() => Assert.Equal(new CliRun(0, Hex + "\n", ""), CliRun.Of("ndef", "encode", "text", "Hi"));

    [Fact]
    public void AFileIsStoredByteForByteWithItsTypeAndApp()
    {
        JsonNode records = Encode("mime", _folder.Write("a.JSON", [0xEF, 0xBB, 0xBF, 0x31]), "--app", "com.example");

        Assert.Equal(("application/json", "efbbbf31", "android.com:pkg"), ((string)records[0]["type"], (string)records[0]["payloadHex"], (string)records[1]["type"]));
    }

    [Fact]
    public void AKeyFileIsReadAsAnEditorSavedIt()
    {
        string key = Guid.NewGuid().ToString();
        string file = _folder.Write("key", [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(key + "\r\n")]);

        Assert.Equal(key, (string)Encode("wifi", "Shop", "--key-file", file)[0]["decoded"]["credentials"][0]["networkKey"]);
    }

    [Theory]
    [InlineData("decode", 2, "either a FILE or --hex")]
    [InlineData("decode|a|--hex|00", 2, "either a FILE or --hex")]
    [InlineData("decode|no such.ndef", 1, "no such file")]
    [InlineData("encode|uri|example.com", 1, "no scheme")]
    [InlineData("encode|text|a|--language|e n", 1, "not a language tag")]
    [InlineData("encode|wifi|Shop", 2, "one of --key")]
    [InlineData("encode|wifi|Shop|--key|", 1, "8 to 63")]
    [InlineData("encode|bluetooth|02:11", 1, "Bluetooth address: not of the form")]
    [InlineData("encode|bluetooth|021122334455|--random", 2, "need --le")]
    [InlineData("encode|bluetooth|021122334455|--class|0xFFFFFFFF", 2, "not a number")]
    public void BadArgumentsAreExplained(string arguments, int exitCode, string problem)
    {
        CliRun run = CliRun.Of(["ndef", .. arguments.Split('|')]);

        Assert.Equal((exitCode, ""), (run.ExitCode, run.Output));
        Assert.Contains(problem, run.Messages);
    }

    [Theory]
    [InlineData(32_749, 0, "^Wrote 32,765 bytes[^\n]*\n$")]
    [InlineData(32_750, 0, "warning: .* at most 32,765 bytes")]
    [InlineData(1 << 20, 1, "larger than the limit")]
    public void ALargeMessageIsFlagged(int size, int exitCode, string message)
    {
        CliRun run = CliRun.Of("ndef", "encode", "mime", _folder.Write("a.txt", new byte[size]), "-o", _folder["out"]);

        Assert.Equal((exitCode, exitCode == 0), (run.ExitCode, File.Exists(_folder["out"])));
        Assert.Matches(message, run.Messages);
    }

    private JsonNode Encode(params string[] arguments)
    {
        Assert.Equal(0, CliRun.Of(["ndef", "encode", .. arguments, "--output", _folder["out.ndef"]]).ExitCode);
        return JsonNode.Parse(CliRun.Of("ndef", "decode", _folder["out.ndef"], "--json").Output);
    }
}
