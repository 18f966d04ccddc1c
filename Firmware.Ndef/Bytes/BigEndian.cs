namespace Firmware.Ndef.Bytes
{
    /// <summary>Numbers of 1 to 4 bytes, high byte first.</summary>
    internal static class BigEndian
    {
        /// <summary>Reads a number. Four bytes with the top bit set give a negative one.</summary>
        public static int Read(byte[] data, int offset, int size)
        {
            int value = 0;
            for (int i = 0; i < size; i++)
            {
                value = (value << 8) | data[offset + i];
            }

            return value;
        }

        public static void Write(byte[] data, int offset, int size, int value)
        {
            for (int i = size - 1; i >= 0; i--)
            {
                data[offset + i] = (byte)value;
                value >>= 8;
            }
        }
    }
}
