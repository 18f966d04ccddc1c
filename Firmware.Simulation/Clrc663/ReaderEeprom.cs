namespace Firmware.Simulation.Clrc663
{
    /// <summary>The CLRC663's 8 KB EEPROM (table 35). Only what has been touched takes memory, as the model also runs on a board.</summary>
    internal sealed class ReaderEeprom
    {
        public const int PageSize = 64;
        public const int FirstWritable = 0x0020;
        public const int ResetValues = 0x0040;
        public const int UserArea = 0x00C0;
        public const int KeyArea = 0x1800;
        public const int ProtocolArea = 0x1C00;
        public const int Size = 0x2000;

        private const int RegisterSetDigits = 36;

        // Registers 00h to 43h (table 43).
        private const string Defaults =
            "400080050000000010000000000000"
            + "0000800000 0000800000 0000800000 0000800000 0000800000"
            + "861511061818082700C012CF0004903F120A00000000004812880000";

        // Registers 28h to 39h for protocols 00h to 0Ch, three to a page (tables 278 to 290).
        private const string RegisterSets =
            "8E12390A18180F2100C012CF0004905C120A"
            + "8ED2110A18180F1000C012CF0005903C120B"
            + "8FDE110F18180F0700C012CF0006902B120B"
            + "8FDB210F18180F0200C012CF0007903A120B"
            + "8F0E090A7B7B0800000100050034906F1203"
            + "8F0E090A7B7B0800000100050035903F1203"
            + "8F0F090A7B7B0800000100050036903F1203"
            + "8F10090A7B7B0800000100050037903F1203"
            + "8F17010609090800038012010005863F1202"
            + "8F17010609090800038012010006863F1202"
            + "8910090A7B7B08000088A90F00029C741207"
            + "8910090A7B7B08000088A90F00039C741203"
            + "8E1001067B7B08000088A90F000210441206";

        private byte[] _bytes = new byte[UserArea];

        public ReaderEeprom()
        {
            _bytes[1] = 0x01; // The product: a CLRC663.
            Hex.Parse(Defaults).CopyTo(_bytes, ResetValues);
        }

        /// <summary>Fills the user area as a CLRC66303's is delivered, unless it has been used already.</summary>
        public void DeliverRegisterSets()
        {
            bool untouched = _bytes.Length == UserArea;
            for (int set = 0; untouched && set < RegisterSets.Length / RegisterSetDigits; set++)
            {
                Write(UserArea + (set / 3 * PageSize) + (set % 3 * 20), Hex.Parse(RegisterSets.Substring(set * RegisterSetDigits, RegisterSetDigits)));
            }
        }

        public byte Read(int address) => address < _bytes.Length ? _bytes[address] : (byte)0;

        public void Write(int address, byte[] data)
        {
            if (address + data.Length > _bytes.Length)
            {
                byte[] grown = new byte[address + data.Length + PageSize];
                _bytes.CopyTo(grown, 0);
                _bytes = grown;
            }

            data.CopyTo(_bytes, address);
        }
    }
}
