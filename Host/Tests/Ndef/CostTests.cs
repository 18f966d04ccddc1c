using Firmware.Ndef;
using Xunit;

namespace Host.Tests.Ndef;

/// <summary>Work and allocations, counted. CompiledFirmwareTests applies nanoCLR's stricter rules to the same methods.</summary>
public sealed class CostTests
{
    private const int LargestMessage = 32_765;

    [Theory]
    [InlineData("walk", false)]
    [InlineData("walk", true)]
    [InlineData("stream", false)]
    [InlineData("stream", true)]
    [InlineData("decode", false)]
    [InlineData("decode", true)]
    [InlineData("write", false)]
    [InlineData("write", true)]
    public void TenTimesTheRecordsCostTenTimesTheWork(string operation, bool asChunks)
    {
        double ratio = (double)Work(operation, 3000, asChunks) / Work(operation, 300, asChunks);

        Assert.InRange(ratio, 9.5, 10.1);
    }

    [Fact]
    public void WalkingCostsTheSameWhateverThePayloadsSize()
    {
        static long Walk(int payloadLength) => WorkCounter.Count(() => WalkTwin(Messages.Framed("a/b", new byte[payloadLength]), null));

        Assert.Equal(Walk(256), Walk(32_000));
    }

    [Fact]
    public void TheLargestMessageIsWrittenAndWalkedWithoutAllocating()
    {
        byte[] message = new byte[LargestMessage];
        byte[] payload = new byte[2];
        NdefWriter writer = new();
        NdefReader reader = new();
        NdefStreamReader stream = new();
        NdefStreamWriter streamWriter = new((_, _, _) => true);
        int Run(int length)
        {
            writer.Reset(message, 0, length);
            while (writer.Add(NdefTnf.Unknown, null, null, payload, 0, payload.Length))
            {
                streamWriter.BeginRecord(NdefTnf.Unknown, null, null, NdefStreamWriter.UnknownLength, isLast: false);
                streamWriter.Write(payload, 0, payload.Length);
                streamWriter.EndRecord();
            }

            int seen = 0;
            reader.Reset(message, 0, writer.Length);
            while (reader.Read() && reader.CopyPayload(payload, 0))
            {
                seen++;
            }

            stream.Reset();
            stream.Feed(message, 0, writer.Length);
            for (NdefToken token = stream.Read(); token != NdefToken.None; token = stream.Read())
            {
                seen += token == NdefToken.RecordEnd ? 1 : 0;
            }

            return stream.Finish() ? seen : -1;
        }

        Run(100);
        long before = GC.GetAllocatedBytesForCurrentThread();
        int records = Run(LargestMessage);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.Equal((LargestMessage, 2 * LargestMessage / 5, 0), (writer.Length, records, allocated));
    }

    private static long Work(string operation, int count, bool asChunks)
    {
        byte[] buffer = new byte[LargestMessage];
        int length = 0;
        long writing = WorkCounter.Count(() => length = WriteTwin(buffer, count, asChunks));
        byte[] message = buffer[..length];
        return operation switch
        {
            "walk" => WorkCounter.Count(() => WalkTwin(message, buffer)),
            "stream" => WorkCounter.Count(() => StreamTwin(message)),
            "decode" => WorkCounter.Count(() => WorkCounter.Twin(typeof(NdefMessage)).GetMethod(nameof(NdefMessage.Decode), [typeof(byte[])]).Invoke(null, [message])),
            _ => writing,
        };
    }

    private static dynamic NewTwin<T>() => Activator.CreateInstance(WorkCounter.Twin(typeof(T)));

    private static int WriteTwin(byte[] buffer, int count, bool asChunks)
    {
        byte[] type = "T"u8.ToArray();
        byte[] payload = "\u0002enabc"u8.ToArray();
        dynamic wellKnown = Enum.ToObject(WorkCounter.Twin(typeof(NdefTnf)), NdefTnf.WellKnown);
        dynamic writer = NewTwin<NdefWriter>();
        writer.Reset(buffer, 0, buffer.Length);
        for (int i = 0; i < count; i++)
        {
            Assert.True(asChunks && i > 0 ? (bool)writer.AddChunk(payload, 0, payload.Length) : (bool)writer.Add(wellKnown, type, null, payload, 0, payload.Length));
        }

        return writer.Length;
    }

    private static void WalkTwin(byte[] message, byte[] payload)
    {
        dynamic reader = NewTwin<NdefReader>();
        reader.Reset(message, 0, message.Length);
        while (reader.Read())
        {
            Assert.True(payload is null || (bool)reader.CopyPayload(payload, 0));
        }

        Assert.False((bool)reader.Failed);
    }

    private static void StreamTwin(byte[] message)
    {
        dynamic reader = NewTwin<NdefStreamReader>();
        foreach (byte[] piece in message.Chunk(249))
        {
            reader.Feed(piece, 0, piece.Length);
            while ((int)reader.Read() != (int)NdefToken.None)
            {
                // Only the work matters.
            }
        }

        Assert.True((bool)reader.Finish());
    }
}
