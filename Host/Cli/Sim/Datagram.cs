using System.Globalization;
using System.Text.RegularExpressions;
using Firmware.Simulation.Rf;

namespace Host.Cli.Sim;

/// <summary>A frame as nfcpy's UDP device writes it: rate and technology, then hex without the CRC, as in <c>106B 050010</c>.</summary>
internal sealed partial record Datagram(RfTechnology Technology, int Kbps, byte[] Frame)
{
    public const string FieldOff = "RFOFF";

    // In the order of RfTechnology.
    private const string Letters = "ABF";

    /// <summary>Gets a value indicating whether this is REQA, WUPA, REQB, WUPB or FeliCa's Polling.</summary>
    public bool IsPoll => (Technology, Frame) is (RfTechnology.TypeA, [0x26 or 0x52]) or (RfTechnology.TypeB, [0x05, _, _]) or (RfTechnology.Felica, [6, 0x00, ..]);

    public bool IsIBlock => Technology == RfTechnology.TypeB && (Frame[0] & 0xE2) == 0x02;

    public bool IsRBlock => Technology == RfTechnology.TypeB && (Frame[0] & 0xE6) == 0xA2;

    public int BlockNumber => Frame[0] & 1;

    public bool IsChaining => IsIBlock && (Frame[0] & 0x10) != 0;

    /// <summary>Gets what follows an I-block's PCB and CID.</summary>
    public byte[] Information => [.. Frame.Skip((Frame[0] & 0x08) == 0 ? 1 : 2)];

    public static Datagram? Parse(string text)
    {
        Match match = Form().Match(text);
        return !match.Success ? null : new Datagram(
            (RfTechnology)Letters.IndexOf(match.Groups["technology"].Value, StringComparison.Ordinal),
            int.Parse(match.Groups["kbps"].Value, CultureInfo.InvariantCulture),
            Convert.FromHexString(match.Groups["frame"].Value));
    }

    public override string ToString() => $"{Kbps}{Letters[(int)Technology]} {Convert.ToHexStringLower(Frame)}";

    [GeneratedRegex(@"\A(?<kbps>106|212|424|848)(?<technology>[ABF]) +(?<frame>(?:[0-9A-Fa-f]{2}){1,512})\z")]
    private static partial Regex Form();
}
