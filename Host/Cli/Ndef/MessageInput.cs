using System.Text;
using System.Text.RegularExpressions;

namespace Host.Cli.Ndef;

/// <summary>Gets a message from a raw file, or from hex as people paste and save it.</summary>
internal static partial class MessageInput
{
    public const int MaxMessageLength = 1 << 20;

    // Room for "0x00, " in UTF-16, with line breaks.
    private const int MaxFileLength = 16 * MaxMessageLength;

    public static byte[] FromFile(string path)
    {
        byte[] content = UserFile.Read(path, MaxFileLength);

        // Hex never has valid framing: ASCII lacks the MB flag, and a byte-order mark gives TNF 6 or 7.
        return DecodedMessage.FramingError(content) is not null && SavedText.Decode(content) is string text ? FromHex(text, path) : Limited(content, path);
    }

    public static byte[] FromHex(string text, string source)
    {
        StringBuilder digits = new();
        int at = 0;
        int unfinished = -1;
        for (Match token = Token().Match(text); token.Success; token = token.NextMatch())
        {
            string value = token.Groups["digits"].Value;
            if (value.Length > 0)
            {
                digits.Append(value.Length == 1 && token.Groups["prefix"].Success && unfinished < 0 ? "0" : "").Append(value);
                unfinished = digits.Length % 2 == 0 ? -1 : token.Index + token.Length - 1;
            }
            else if (unfinished >= 0 && !IsLineWrap(token.Value))
            {
                break;
            }

            at = token.Index + token.Length;
        }

        if (at < text.Length && !Token().IsMatch(text, at))
        {
            Rune.DecodeFromUtf16(text.AsSpan(at), out Rune found, out _);
            throw Refusal(text, at, source, $"'{found}' is not a hex digit");
        }

        return unfinished < 0
            ? Limited(Convert.FromHexString(digits.ToString()), source)
            : throw Refusal(text, unfinished, source, "an odd number of hex digits; each byte needs two");
    }

    /// <summary>A line may wrap inside a byte, but "1 2" is not 0x12.</summary>
    private static bool IsLineWrap(string gap) => string.IsNullOrWhiteSpace(gap) && gap.AsSpan().ContainsAny('\r', '\n');

    private static byte[] Limited(byte[] message, string source) =>
        message.Length <= MaxMessageLength ? message : throw new RefusedException($"{source}: the message is larger than the limit of {MaxMessageLength:N0} bytes");

    private static RefusedException Refusal(string text, int index, string source, string problem)
    {
        string[] lines = text[..index].ReplaceLineEndings("\n").Split('\n');
        return new RefusedException($"{source}, line {lines.Length}, column {lines[^1].Length + 1}: {problem}");
    }

    [GeneratedRegex("""\G(?:(?<prefix>[0\\][xX])?(?<digits>(?:(?!0[xX])[0-9A-Fa-f])+)|[\s\p{Cf}:,;\-"'\[\]{}]+)""")]
    private static partial Regex Token();
}
