using Firmware.Simulation;
using Xunit;

namespace Host.Tests.Sim;

/// <summary>The APDUs, in hex, that read or write the RF430CL331H's message, and the check of their answers.</summary>
internal static class NdefScript
{
    public const int FullSize = 32_765;
    public const string SelectApplication = "00A4040007D276000085010100";
    private const string SelectFile = "00A4000C02E104";
    private const int Block = 240;

    /// <summary>Makes one record of unknown type.</summary>
    public static byte[] Message(int length, int seed) =>
        [0xC5, 0, 0, 0, (byte)((length - 6) >> 8), (byte)(length - 6), .. new SeededRandom(seed).Bytes(length - 6)];

    public static string[] Write(byte[] message) =>
    [
        SelectApplication,
        SelectFile,
        "00D60000020000",
        .. message.Chunk(Block).Select((block, i) => $"00D6{2 + (i * Block):X4}{block.Length:X2}{Hex.Format(block)}"),
        $"00D6000002{message.Length:X4}",
    ];

    public static string[] Read(int length) =>
    [
        SelectApplication,
        SelectFile,
        "00B0000002",
        .. new byte[length].Chunk(Block).Select((block, i) => $"00B0{2 + (i * Block):X4}{block.Length:X2}"),
    ];

    public static void AssertWrites(byte[] message, Func<string[], IEnumerable<string>> run)
    {
        string[] script = Write(message);
        Assert.Equal(script.Select(_ => "9000"), [.. run(script)]);
    }

    public static void AssertReads(byte[] message, Func<string[], IEnumerable<string>> run)
    {
        string[] answers = [.. run(Read(message.Length))];
        Assert.All(answers, answer => Assert.EndsWith("9000", answer));
        Assert.Equal($"{message.Length:X4}{Hex.Format(message)}", string.Concat(answers.Select(answer => answer[..^4])));
    }
}
