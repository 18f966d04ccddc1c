using Firmware.Ndef.Bytes;

namespace Firmware.Ndef
{
    /// <summary>Says who made a device, and which one it is.</summary>
    public sealed class DeviceInfoRecord : NdefRecord
    {
        internal const string TypeName = "Di";

        private const int VendorTag = 0;
        private const int ModelTag = 1;
        private const int NameTag = 2;
        private const int UuidTag = 3;
        private const int VersionTag = 4;

        /// <summary>Makes a record. Each text takes up to 255 bytes.</summary>
        /// <exception cref="NdefException">A value cannot be encoded.</exception>
        public DeviceInfoRecord(string vendor, string model, string? uniqueName = null, string? uuid = null, string? firmwareVersion = null)
            : this(new NdefRecord(NdefTnf.WellKnown, TypeName, Encode(new[] { vendor, model, uniqueName, uuid, firmwareVersion })))
        {
        }

        internal DeviceInfoRecord(NdefRecord plain)
            : base(plain)
        {
            // On nanoCLR the elements of a new string array are not true nulls until they are assigned.
            string?[] values = new string?[VersionTag + 1];
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = null;
            }

            FieldReader fields = new(Payload);
            while (fields.Left > 0)
            {
                int tag = fields.Number(1, "device information");
                string field = FieldOf(tag);
                FieldReader value = fields.Counted(1, field);
                if (tag == UuidTag)
                {
                    values[tag] = HexPattern.Format(value.Exactly(HexPattern.UuidSize, field).Bytes(HexPattern.UuidSize, field), HexPattern.Uuid);
                }
                else if (tag < values.Length)
                {
                    values[tag] = value.Text(field);
                }
            }

            Vendor = values[VendorTag] ?? throw new NdefException(FieldOf(VendorTag), 0, "missing");
            Model = values[ModelTag] ?? throw new NdefException(FieldOf(ModelTag), 0, "missing");
            UniqueName = values[NameTag];
            Uuid = values[UuidTag];
            FirmwareVersion = values[VersionTag];
        }

        /// <summary>Gets the maker's name.</summary>
        public string Vendor { get; }

        /// <summary>Gets the model's name.</summary>
        public string Model { get; }

        /// <summary>Gets the name of this one device, or null.</summary>
        public string? UniqueName { get; }

        /// <summary>Gets the device's UUID, in lower case with hyphens, or null.</summary>
        public string? Uuid { get; }

        /// <summary>Gets the firmware's version, or null.</summary>
        public string? FirmwareVersion { get; }

        private static string FieldOf(int tag) => tag switch
        {
            VendorTag => "device vendor",
            ModelTag => "device model",
            NameTag => "device name",
            UuidTag => "device UUID",
            VersionTag => "device firmware version",
            _ => "device information",
        };

        private static byte[] Encode(string?[] valuesByTag)
        {
            FieldWriter fields = new();
            for (int tag = 0; tag < valuesByTag.Length; tag++)
            {
                if (valuesByTag[tag] is string value)
                {
                    string field = FieldOf(tag);
                    byte[] bytes = tag == UuidTag ? HexPattern.Parse(value, HexPattern.UuidSize, HexPattern.Uuid, field) : Utf8.Encode(value, field);
                    fields.Byte(tag).Counted(1, bytes, field);
                }
            }

            return fields.ToArray();
        }
    }
}
