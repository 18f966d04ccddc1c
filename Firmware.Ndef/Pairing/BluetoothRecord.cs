using Firmware.Ndef.Bytes;

namespace Firmware.Ndef.Pairing
{
    /// <summary>Out-of-band pairing data: a list of fields, numbered as in the Bluetooth SIG's common data types.</summary>
    public abstract class BluetoothRecord : MimeRecord
    {
        private protected const string AddressField = "Bluetooth address";

        private const int ShortNameType = 0x08;
        private const int NameType = 0x09;
        private const int MaxValueLength = 254;
        private const string NameField = "Bluetooth name";
        private const string DataField = "Bluetooth data field";

        private readonly int _start;
        private readonly int _end;

        private protected BluetoothRecord(NdefRecord plain, int start, int end)
            : base(plain)
        {
            _start = start;
            _end = end;
            Name = (Find(NameType) ?? Find(ShortNameType))?.Unpadded().DisplayText();
        }

        /// <summary>Gets the device's name, or null. A shortened name can end inside a character, which shows as U+FFFD.</summary>
        public string? Name { get; }

        /// <summary>Returns the value of a field, such as 0x10 for the LE temporary key, or null if there is none.</summary>
        public byte[]? GetField(int dataType) => Find(dataType)?.Peek();

        private protected static byte[] EncodeAddress(string address) =>
            FieldWriter.Reverse(HexPattern.Parse(address, HexPattern.AddressSize, HexPattern.Address, AddressField));

        private protected static string ReadAddress(FieldReader fields) =>
            HexPattern.Format(fields.Reversed(HexPattern.AddressSize, AddressField), HexPattern.Address);

        private protected static void WriteField(FieldWriter fields, int dataType, byte[] value, string field) =>
            fields.Limit(value, MaxValueLength, field).Byte(value.Length + 1).Byte(dataType).Bytes(value);

        private protected static void WriteName(FieldWriter fields, string? name)
        {
            if (name != null)
            {
                WriteField(fields, NameType, Utf8.Encode(name, NameField), NameField);
            }
        }

        /// <summary>Writes a number low byte first, unless it is -1.</summary>
        private protected static void WriteNumber(FieldWriter fields, int dataType, int size, int value, string field)
        {
            if (value != -1)
            {
                WriteField(fields, dataType, FieldWriter.Reverse(FieldWriter.BytesOf(size, value, field)), field);
            }
        }

        /// <summary>Reads a number low byte first, or returns -1 if there is none.</summary>
        private protected int ReadNumber(int dataType, int size, string field) =>
            Find(dataType) is FieldReader value ? value.Exactly(size, field).LittleEndianNumber(size, field) : -1;

        /// <summary>Finds the first field of a type. It walks them all, so that a malformed one never goes unseen.</summary>
        private protected FieldReader? Find(int dataType)
        {
            FieldReader? found = null;
            FieldReader fields = new(Payload, _start, _end - _start, 0);
            while (fields.Left > 0)
            {
                // A field of length zero is padding.
                FieldReader value = fields.Counted(1, DataField);
                if (value.Left > 0 && value.Number(1, DataField) == dataType)
                {
                    found ??= value;
                }
            }

            return found;
        }
    }
}
