using System.Text;
using System.Text.Json.Nodes;
using Firmware.Ndef;
using Host.Tests.Support;
using Xunit;

namespace Host.Tests.Ndef;

/// <summary>Messages for tests: the vectors, seeded random ones, and ways to read them.</summary>
internal static class Messages
{
    private static readonly Lazy<string> VectorText = new(() => File.ReadAllText(Repository.Vector("ndef.json")));

    public static IEnumerable<JsonNode> Vectors => JsonNode.Parse(VectorText.Value).AsArray();

    public static byte[] BytesOf(JsonNode vector) => Bytes((string)vector["hex"]);

    public static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));

    public static T Only<T>(byte[] message) => Assert.IsType<T>(Assert.Single(NdefMessage.Decode(message)));

    /// <summary>Frames a payload without looking into it.</summary>
    public static byte[] Framed(string type, byte[] payload) =>
        NdefMessage.Encode(new NdefRecord(type.Contains('/') ? NdefTnf.Mime : type.Contains(':') ? NdefTnf.External : NdefTnf.WellKnown, type, payload));

    public static void AssertError(string field, int offset, NdefException error) => Assert.Equal((field, offset), (error?.Field, error?.Offset));

    public static byte[] Bytes(this Random random, int count)
    {
        byte[] bytes = new byte[count];
        random.NextBytes(bytes);
        return bytes;
    }

    /// <summary>Makes text with characters of every UTF-8 length, and no control characters.</summary>
    public static string Text(this Random random, int length) => string.Concat(Enumerable.Range(0, length).Select(_ => char.ConvertFromUtf32(random.Next(5) switch
    {
        0 => random.Next(0xA0, 0x800),
        1 => random.Next(0x800, 0xD800),
        2 => random.Next(0x10000, 0x110000),
        _ => random.Next(0x20, 0x7F),
    })));

    /// <summary>Makes records of every TNF, with lengths that favour the limits of the short form.</summary>
    public static NdefRecord[] Records(this Random random) => [.. Enumerable.Range(0, random.Next(1, 6)).Select(_ =>
    {
        int Length(int[] choices) => choices[random.Next(choices.Length)];
        var tnf = (NdefTnf)random.Next(6);
        string type = tnf is NdefTnf.Empty or NdefTnf.Unknown ? "" : new string('x', Length([1, 2, 20, 255]));
        return tnf == NdefTnf.Empty
            ? new NdefRecord(tnf, type, [])
            : new NdefRecord(tnf, type, random.Bytes(Length([0, 1, 9, 254, 255, 256, 700]))) { Id = random.Bytes(Length([0, 0, 1, 255])) };
    })];

    public static string Summary(NdefRecord record) => Summary(record.Tnf, Encoding.UTF8.GetBytes(record.Type), record.Id, record.Payload);

    public static string Summary(NdefTnf tnf, byte[] type, byte[] id, byte[] payload) =>
        $"{tnf} {Convert.ToHexString(type)} {Convert.ToHexString(id)} {Convert.ToHexString(payload)}";

    /// <summary>Reads a message from the middle of a larger buffer. The last line is the error, if there is one.</summary>
    public static List<string> Walk(byte[] message)
    {
        List<string> lines = [];
        NdefReader reader = new();
        reader.Reset([0xD1, 0xD1, .. message, 0, 0, 0, 0], 2, message.Length);
        while (reader.Read())
        {
            byte[] payload = new byte[reader.PayloadLength];
            Assert.True(reader.CopyPayload(payload, 0));
            lines.Add(Summary(reader, payload));
        }

        return reader.Failed ? [.. lines, reader.GetError().Message] : lines;
    }

    /// <summary>Does the same as <see cref="Walk"/> in pieces, through one buffer that each piece overwrites.</summary>
    public static List<string> Stream(byte[] message, int pieceSize, NdefStreamReader reader)
    {
        List<string> lines = [];
        List<byte> payload = [];
        byte[] buffer = new byte[1 + pieceSize];
        reader.Reset();
        foreach (byte[] piece in message.Chunk(pieceSize))
        {
            piece.CopyTo(buffer, 1);
            reader.Feed(buffer, 1, piece.Length);
            for (NdefToken token = reader.Read(); token != NdefToken.None; token = reader.Read())
            {
                if (token == NdefToken.RecordStart)
                {
                    payload.Clear();
                }
                else if (token == NdefToken.Payload)
                {
                    payload.AddRange(buffer.AsSpan(reader.DataOffset, reader.DataLength));
                }
                else
                {
                    lines.Add(Summary(reader, [.. payload]));
                }
            }
        }

        return reader.Finish() ? lines : [.. lines, reader.GetError().Message];
    }

    private static string Summary(NdefRecordReader reader, byte[] payload)
    {
        byte[] type = new byte[reader.TypeLength];
        byte[] id = new byte[reader.IdLength];
        Assert.True(reader.CopyType(type, 0) && reader.CopyId(id, 0));
        return Summary(reader.Tnf, type, id, payload);
    }
}
