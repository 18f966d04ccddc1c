using Firmware.Ndef;
using Host.Tests.Compiled;
using Host.Tests.Interpreter;
using Xunit;

namespace Host.Tests.Ndef;

/// <summary>On the real interpreter, whose strings are UTF-8, every vector gives the desktop's strings, numbers and errors.</summary>
public sealed class NanoClrVectorTests
{
    [Fact]
    public void EveryVectorDecodesAsOnTheDesktop()
    {
        using NanoClr clr = NanoClr.OpenOrSkip();
        byte[][] messages = [.. Messages.Vectors.Select(Messages.BytesOf)];
        List<string> expected = [];
        List<string> statements = [];
        foreach (byte[] message in messages)
        {
            List<string> prints = [];
            try
            {
                foreach ((int index, NdefRecord record) in NdefMessage.Decode(message).Index())
                {
                    Visit($"(({record.GetType()})r[{index}])", record, prints, expected);
                }
            }
            catch (NdefException error)
            {
                expected.Add(error.Message);
            }

            // Strings and array initialisers each have 64 KB in an assembly, and the vectors need both.
            statements.Add($$"""
                static void V{{statements.Count}}()
                {
                    try { var r = NdefMessage.Decode({{(message.Length > 20_000 ? $"new byte[] {{ {string.Join(',', message)} }}" : $"B(\"{Convert.ToBase64String(message)}\")")}}); {{string.Concat(prints)}} }
                    catch (NdefException e) { Console.WriteLine(e.Message); }
                }
                """);
        }

        string program = $$"""
            using System;
            using Firmware.Ndef;
            class Program
            {
                static byte[] B(string text) => text.Length == 0 ? new byte[0] : Convert.FromBase64String(text);
                static void P(long number) => Console.WriteLine(number.ToString());
                static void P(byte[] bytes) { long sum = 0; if (bytes == null) sum = -1; else foreach (byte b in bytes) sum = (sum * 31 + b + 1) % 1000003; P(sum); }
                static void P(string text) { long sum = 0; if (text == null) sum = -1; else foreach (char c in text.ToCharArray()) sum = (sum * 31 + c + 1) % 1000003; P(sum); }
                {{string.Join('\n', statements)}}
                static void Main() { {{string.Concat(statements.Select((_, index) => $"V{index}();"))}} }
            }
            """;

        Assert.Equal(expected, clr.Run(CoreLibrary.Compile("Program", program, [FirmwareBuild.Files["Firmware.Ndef"]])));
    }

    /// <summary>Adds a statement that prints each public property under <paramref name="path"/>, and the line that it should print.</summary>
    private static void Visit(string path, object value, List<string> prints, List<string> expected)
    {
        void Print(string expression, long number)
        {
            prints.Add($"P({expression});");
            expected.Add($"{number}");
        }

        static long Checksum(IEnumerable<int> values) => values.Aggregate(0L, (sum, next) => ((sum * 31) + next + 1) % 1000003);

        switch (value)
        {
            case null:
                Print(path, -1);
                break;
            case string text:
                Print(path, Checksum(text.Select(c => (int)c)));
                break;
            case byte[] bytes:
                Print(path, Checksum(bytes.Select(b => (int)b)));
                break;
            case bool flag:
                Print($"{path} ? 1 : 0", flag ? 1 : 0);
                break;
            case IConvertible number:
                Print($"(long){path}", number.ToInt64(null));
                break;
            case object[] items:
                Print($"{path}.Length", items.Length);
                Assert.All(items, (item, index) => Visit($"{path}[{index}]", item, prints, expected));
                break;
            default:
                Assert.All(value.GetType().GetProperties(), property => Visit($"{path}.{property.Name}", property.GetValue(value), prints, expected));
                break;
        }
    }
}
