using Firmware.Ndef.Bytes;
using Firmware.Ndef.Pairing;

namespace Firmware.Ndef
{
    /// <summary>Chooses the class for a record's type.</summary>
    internal static class RecordTypes
    {
        /// <summary>Decodes the reader's current record, of which <paramref name="plain"/> is a copy.</summary>
        public static NdefRecord Decode(NdefReader reader, NdefRecord plain, int depth) => plain.Tnf switch
        {
            NdefTnf.WellKnown => plain.Type switch
            {
                TextRecord.TypeName => new TextRecord(plain),
                UriRecord.TypeName => new UriRecord(plain),
                SmartPosterRecord.TypeName => new SmartPosterRecord(plain, depth),
                HandoverSelectRecord.TypeName => new HandoverSelectRecord(plain, depth),
                DeviceInfoRecord.TypeName => new DeviceInfoRecord(plain),
                _ => plain,
            },
            NdefTnf.Mime when reader.Is(NdefTnf.Mime, WifiRecord.TypeName) => new WifiRecord(plain),
            NdefTnf.Mime when reader.Is(NdefTnf.Mime, BluetoothEpRecord.TypeName) => new BluetoothEpRecord(plain),
            NdefTnf.Mime when reader.Is(NdefTnf.Mime, BluetoothLeRecord.TypeName) => new BluetoothLeRecord(plain),
            NdefTnf.Mime => new MimeRecord(plain),
            NdefTnf.AbsoluteUri => new AbsoluteUriRecord(plain),
            NdefTnf.External when reader.Is(NdefTnf.External, AndroidAppRecord.TypeName) => new AndroidAppRecord(plain),
            NdefTnf.External => new ExternalRecord(plain),
            _ => plain,
        };

        /// <summary>Checks a type that is about to be written: printable ASCII, with text on both sides of a separator.</summary>
        public static string Check(string type, char separator, string example)
        {
            new FieldReader(Utf8.Encode(type, "type")).Within(' ', '~', "type", "not printable ASCII");
            int at = type.IndexOf(separator);
            return at > 0 && at < type.Length - 1 ? type : throw new NdefException("type", 0, "not of the form " + example);
        }
    }
}
