using System;
using Firmware.Ndef;
using Firmware.Ndef.Layouts;
using Firmware.Ndef.Pairing;
using Firmware.Simulation;
using nanoFramework.TestFramework;

namespace Firmware.Tests.Ndef
{
    /// <summary>What could differ on nanoCLR: strings, signs and exceptions. The sweeps are in Host/Tests.</summary>
    [TestClass]
    public class NdefTests
    {
        [DataRow(false, "02656EC3A9E6B8A9F09F94A7")]
        [DataRow(true, "82656EFEFF00E96E29D83DDD27")]
        public void TextKeepsEveryPlane(bool utf16, string payload)
        {
            const string Text = "\u00E9\u6E29\U0001F527";
            TextRecord record = (TextRecord)RoundTrip(new TextRecord(Text, "en", utf16));

            Assert.AreEqual(payload, Hex.Format(record.Payload));
            Assert.AreEqual(Text, record.Text);
        }

        [TestMethod]
        public void TextGoesOnAfterANul()
        {
            TextRecord record = (TextRecord)NdefMessage.Decode(Hex.Parse("D1010654 02656E 610062"))[0];

            Assert.AreEqual("a\uFFFDb", record.Text);
            Assert.AreEqual('\0', record.GetCharacters()[1]);
        }

        [TestMethod]
        public void APosterKeepsASizeAbove2Gb()
        {
            SmartPosterRecord poster = (SmartPosterRecord)RoundTrip(new SmartPosterRecord("https://www.a.b/\U0001F527", PosterAction.Save, 0xFFFFFFF0, null));

            Assert.AreEqual(0xFFFFFFF0L, poster.Size);
            Assert.AreEqual("https://www.a.b/\U0001F527", poster.Uri);
        }

        [TestMethod]
        public void AMissingDeviceFieldIsNull() => Assert.IsTrue(new DeviceInfoRecord("a", "b").Uuid == null);

        [TestMethod]
        public void PairingRecordsRoundTrip()
        {
            Assert.AreEqual("B\u00FCro", ((WifiRecord)RoundTrip(new WifiRecord(new WifiCredential("B\u00FCro")))).Credentials[0].Ssid);
            Assert.AreEqual("0A:11:22:33:44:FF", ((BluetoothLeRecord)RoundTrip(new BluetoothLeRecord("0a11223344ff"))).Address);
        }

        [DataRow("C101FFFFFFFF5400", "payload length", 2)]
        [DataRow("C1017FFFFFFF5400", "payload length", 2)]
        [DataRow("D102065370 D1010255 2478", "URI prefix code", 9)]
        public void AnErrorNamesFieldAndOffset(string message, string field, int offset)
        {
            NdefException? error = null;
            try
            {
                NdefMessage.Decode(Hex.Parse(message));
            }
            catch (NdefException thrown)
            {
                error = thrown;
            }

            Assert.AreEqual(field, error?.Field);
            Assert.AreEqual(offset, error!.Offset);
        }

        [TestMethod]
        public void AMessageLargerThanTheHeapStreamsThrough()
        {
            const int Pieces = 400;
            byte[] piece = new byte[256];
            int received = 0;
            NdefStreamReader reader = new();
            NdefStreamWriter writer = new((data, offset, count) =>
            {
                reader.Feed(data, offset, count);
                for (NdefToken token = reader.Read(); token != NdefToken.None; token = reader.Read())
                {
                    received += token == NdefToken.Payload ? reader.DataLength : 0;
                }

                return !reader.Failed;
            });

            writer.BeginRecord(NdefTnf.Unknown, null, null, NdefStreamWriter.UnknownLength, isLast: true);
            for (int i = 0; i < Pieces; i++)
            {
                writer.Write(piece, 0, piece.Length);
            }

            Assert.IsTrue(writer.EndRecord() && reader.Finish());
            Assert.AreEqual(Pieces * piece.Length, received);
        }

        [TestMethod]
        public void LayoutsHaveTheirBytes()
        {
            byte[] bytes = new byte[Type3AttributeBlock.Size];
            new Type3AttributeBlock { MaxBlocks = 23, MessageLength = 300 }.Write(bytes, 0);
            Assert.AreEqual("100101001700000000000000012C0056", Hex.Format(bytes));

            Array.Clear(bytes, 0, bytes.Length);
            Type2DataArea area = new();
            area.Reset(bytes, 0, bytes.Length);
            area.WriteMessage(Hex.Parse("D00000"), 0, 3);
            Assert.AreEqual("0303D00000FE", Hex.Format(bytes, 0, area.Position));

            Type4CapabilityContainer container = new(0xF9, 0xF6, new Type4File(Type4FileKind.Ndef, 0xE104, 0x7FFF));
            Assert.AreEqual("000F2000F900F60406E1047FFF0000", Hex.Format(container.Encode()));
        }

        private static NdefRecord RoundTrip(NdefRecord record) => NdefMessage.Decode(NdefMessage.Encode(record))[0];
    }
}
