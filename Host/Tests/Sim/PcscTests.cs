using System.Text.RegularExpressions;
using Host.Tests.Support;
using Xunit;

namespace Host.Tests.Sim;

[Collection("pcsc")]
public sealed partial class PcscTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ScriptorReadsAndWritesAFullMessage()
    {
        int port = Pcsc.PortOrSkip();
        byte[] first = NdefScript.Message(NdefScript.FullSize, 6);
        byte[] second = NdefScript.Message(NdefScript.FullSize, 7);
        using ChildProcess sim = ChildProcess.Nfcfw("sim", "--vpcd", $"{port}", "--ndef", _folder.Write("message", first));
        Assert.Equal($"ready: rf430 on vpcd:127.0.0.1:{port}", sim.ReadLine());

        NdefScript.AssertReads(first, Scriptor);
        NdefScript.AssertWrites(second, Scriptor);
        NdefScript.AssertReads(second, Scriptor);

        Assert.DoesNotContain("VIOLATION", sim.Terminate().Messages);
    }

    // scriptor prints "< 12 34 90 00 : Normal processing.", wrapped after every 16 bytes.
    [GeneratedRegex(@"^< ((?:[0-9A-F]{2}\s+)+):", RegexOptions.Multiline)]
    private static partial Regex Answer();

    private IEnumerable<string> Scriptor(string[] apdus)
    {
        using ChildProcess scriptor = new("scriptor", "-r", Pcsc.ReaderName, _folder.Write("script", $"reset\n{string.Join('\n', apdus)}\n"));
        (int exitCode, string output, string messages) = scriptor.Finish();
        Assert.True(exitCode == 0, messages);
        return Answer().Matches(output).Select(match => string.Concat(match.Groups[1].Value.Where(char.IsAsciiHexDigit)));
    }
}
