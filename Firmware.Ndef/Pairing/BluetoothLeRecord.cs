using Firmware.Ndef.Bytes;

namespace Firmware.Ndef.Pairing
{
    /// <summary>Pairs a Bluetooth Low Energy device.</summary>
    public sealed class BluetoothLeRecord : BluetoothRecord
    {
        internal const string TypeName = "application/vnd.bluetooth.le.oob";

        private const int AppearanceType = 0x19;
        private const int AddressType = 0x1B;
        private const int RoleType = 0x1C;
        private const int RandomFlag = 0x01;
        private const string AppearanceField = "Bluetooth appearance";
        private const string RoleField = "Bluetooth role";

        /// <summary>Makes a record for an address such as <c>02:11:22:33:44:55</c>.</summary>
        /// <exception cref="NdefException">A value cannot be encoded.</exception>
        public BluetoothLeRecord(
            string address, string? name = null, bool isRandomAddress = false, BluetoothLeRole role = BluetoothLeRole.Peripheral, int appearance = -1)
            : this(new NdefRecord(NdefTnf.Mime, TypeName, Encode(address, name, isRandomAddress, role, appearance)))
        {
        }

        internal BluetoothLeRecord(NdefRecord plain)
            : base(plain, 0, plain.Payload.Length)
        {
            if (Find(AddressType) is FieldReader value)
            {
                Address = ReadAddress(value.Exactly(HexPattern.AddressSize + 1, AddressField));
                IsRandomAddress = (value.Number(1, AddressField) & RandomFlag) != 0;
            }

            Role = (BluetoothLeRole)ReadNumber(RoleType, 1, RoleField);
            Appearance = ReadNumber(AppearanceType, 2, AppearanceField);
        }

        /// <summary>Gets the device's address, or null.</summary>
        public string? Address { get; }

        /// <summary>Gets a value indicating whether the address is a random one rather than a public one.</summary>
        public bool IsRandomAddress { get; }

        /// <summary>Gets the roles that the device can take.</summary>
        public BluetoothLeRole Role { get; }

        /// <summary>Gets the number that tells the kind of device, such as 0x03C1 for a keyboard, or -1.</summary>
        public int Appearance { get; }

        private static byte[] Encode(string address, string? name, bool isRandomAddress, BluetoothLeRole role, int appearance)
        {
            FieldWriter fields = new();
            WriteField(fields, AddressType, new FieldWriter().Bytes(EncodeAddress(address)).Byte(isRandomAddress ? RandomFlag : 0).ToArray(), AddressField);
            WriteNumber(fields, RoleType, 1, (int)role, RoleField);
            WriteNumber(fields, AppearanceType, 2, appearance, AppearanceField);
            WriteName(fields, name);
            return fields.ToArray();
        }
    }
}
