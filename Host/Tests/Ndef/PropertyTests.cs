using System.Text;
using Firmware.Ndef;
using Firmware.Ndef.Bytes;
using Firmware.Ndef.Pairing;
using Host.Cli.Ndef;
using Xunit;
using static Host.Tests.Ndef.Messages;

namespace Host.Tests.Ndef;

/// <summary>Seeded round trips and mutations.</summary>
public sealed class PropertyTests
{
    [Fact]
    public void EveryWriterRoundTripsThroughEveryReader()
    {
        Random random = new(1);
        NdefStreamReader stream = new();
        for (int i = 0; i < 500; i++)
        {
            NdefRecord[] records = random.Records();
            string[] expected = [.. records.Select(Summary)];
            foreach (byte[] message in new[] { NdefMessage.Encode(records), WriteChunked(records, random), WriteStreamed(records, random) })
            {
                Assert.Equal(expected, Walk(message));
                Assert.Equal(expected, Stream(message, random.Next(1, 300), stream));
                Assert.Equal(expected, NdefMessage.Decode(message).Select(Summary));
            }
        }
    }

    [Fact]
    public void TypedRecordsRoundTrip()
    {
        Random random = new(2);
        for (int i = 0; i < 300; i++)
        {
            string text = random.Text(random.Next(200));
            string name = random.Text(random.Next(1, 9));
            string address = BitConverter.ToString(random.Bytes(6)).Replace('-', ':');
            string uuid = new Guid(random.Bytes(16)).ToString();
            string key = "key:" + random.Text(8);
            byte[] id = random.Bytes(random.Next(256));
            int number = random.Next(0x10000);
            long size = random.NextInt64(1L << 32);

            Assert.Equal(text, Again(new TextRecord(text, "x", utf16: i % 2 == 0)).Text);
            Assert.Equal("urn:epc:" + text, Again(new UriRecord("urn:epc:" + text)).Uri);
            SmartPosterRecord poster = Again(new SmartPosterRecord(name, (PosterAction)(i % 3), size, null, new TextRecord(text)));
            Assert.Equal((name, text, i % 3, size), (poster.Uri, poster.Titles[0].Text, (int)poster.Action, poster.Size));
            WifiCredential wifi = Again(new WifiRecord(new WifiCredential(name, key, WifiAuthentication.WpaPersonal, WifiEncryption.Tkip, address))).Credentials[0];
            Assert.Equal((name, key, address), (wifi.Ssid, wifi.NetworkKey, wifi.MacAddress));
            BluetoothEpRecord classic = Again(new BluetoothEpRecord(address, name, number << 8));
            Assert.Equal((address, name, number << 8), (classic.Address, classic.Name, classic.ClassOfDevice));
            BluetoothLeRecord le = Again(new BluetoothLeRecord(address, name, i % 2 == 0, (BluetoothLeRole)(i % 4), number));
            Assert.Equal((address, name, i % 2 == 0, i % 4, number), (le.Address, le.Name, le.IsRandomAddress, (int)le.Role, le.Appearance));
            DeviceInfoRecord device = Again(new DeviceInfoRecord(name, key, uuid: uuid));
            Assert.Equal((name, key, null, uuid), (device.Vendor, device.Model, device.UniqueName, device.Uuid));
            HandoverCarrier carrier = Again(new HandoverSelectRecord([new HandoverCarrier((CarrierPowerState)(i % 4), id, [], id)])).Carriers[0];
            Assert.Equal(i % 4, (int)carrier.PowerState);
            Assert.Equal([id, [], id], carrier.AuxiliaryReferences.Prepend(carrier.Reference));
        }
    }

    [Fact]
    public void AMutatedMessageDecodesOrGivesAnOffsetInsideIt()
    {
        Random random = new(3);
        byte[][] seeds = [.. Vectors.Select(BytesOf).Where(message => message.Length is > 0 and < 200)];
        NdefStreamReader stream = new();
        int accepted = 0;
        const int Runs = 20_000;
        for (int i = 0; i < Runs; i++)
        {
            byte[] message = Mutate(seeds[random.Next(seeds.Length)], random);
            Assert.Equal(Walk(message), Stream(message, random.Next(1, 20), stream));
            try
            {
                NdefRecord[] records = NdefMessage.Decode(message);
                Assert.Equal(Walk(message), Walk(NdefMessage.Encode(records)));
                Assert.NotEmpty(RecordJson.Lines(records).Concat(RecordView.Lines(records)).ToList());
                accepted++;
            }
            catch (NdefException error)
            {
                Assert.InRange(error.Offset, 0, message.Length);
            }
        }

        Assert.InRange(accepted, Runs / 20, Runs / 2);
    }

    [Fact]
    public void Utf8AgreesWithDotNet()
    {
        Random random = new(4);
        byte[] edges = [0, 0x41, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC1, 0xC2, 0xDF, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5, 0xFF];
        for (int i = 0; i < 100_000; i++)
        {
            byte[] bytes = random.GetItems(edges, random.Next(1, 5));
            string text = new(Utf8.Decode(bytes, 0, bytes.Length, out int firstBad));

            Assert.Equal(System.Text.Unicode.Utf8.IsValid(bytes), firstBad < 0);
            Assert.True(firstBad >= 0 || text == Encoding.UTF8.GetString(bytes));
        }

        string sample = random.Text(5000);
        Assert.Equal(Encoding.UTF8.GetBytes(sample), Utf8.Encode(sample));
    }

    internal static byte[] Mutate(byte[] original, Random random)
    {
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 3); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count);
            switch (random.Next(8))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.Insert(at, (byte)random.Next(256));
                    break;
                case 2 or 3:
                    bytes[at] = random.GetItems<byte>([0, 1, 0x7F, 0x80, 0xFF], 1)[0];
                    break;
                default:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
            }
        }

        return [.. bytes];
    }

    private static T Again<T>(T record)
        where T : NdefRecord => Only<T>(NdefMessage.Encode(record));

    private static byte[] WriteChunked(NdefRecord[] records, Random random)
    {
        byte[] buffer = new byte[20_000];
        NdefWriter writer = new();
        writer.Reset(buffer, 5, buffer.Length - 5);
        foreach (NdefRecord record in records)
        {
            int first = random.Next(record.Payload.Length + 1);
            Assert.True(writer.Add(record.Tnf, record.TypeBytes, record.Id, record.Payload, 0, first));
            Assert.All(record.Payload[first..].Chunk(random.Next(5, 400)), chunk => Assert.True(writer.AddChunk(chunk, 0, chunk.Length)));
        }

        return buffer[5..(5 + writer.Length)];
    }

    private static byte[] WriteStreamed(NdefRecord[] records, Random random)
    {
        using MemoryStream sink = new();
        NdefStreamWriter writer = new((data, offset, count) =>
        {
            sink.Write(data, offset, count);
            return true;
        });
        foreach (NdefRecord record in records)
        {
            int length = record.Tnf != NdefTnf.Empty && random.Next(2) == 0 ? NdefStreamWriter.UnknownLength : record.Payload.Length;
            writer.BeginRecord(record.Tnf, record.TypeBytes, record.Id, length, record == records[^1]);
            Assert.All(record.Payload.Chunk(random.Next(5, 400)), piece => Assert.True(writer.Write(piece, 0, piece.Length)));
            Assert.True(writer.EndRecord());
        }

        Assert.Equal(sink.Length, writer.Length);
        return sink.ToArray();
    }
}
