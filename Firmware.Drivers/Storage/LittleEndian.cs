namespace Firmware.Drivers.Storage
{
    /// <summary>Numbers in byte arrays, low byte first.</summary>
    internal static class LittleEndian
    {
        public static int ReadUInt16(byte[] data, int offset) => data[offset] | (data[offset + 1] << 8);

        public static uint ReadUInt32(byte[] data, int offset) => (uint)ReadUInt16(data, offset) | ((uint)ReadUInt16(data, offset + 2) << 16);

        public static void WriteUInt16(byte[] data, int offset, int value)
        {
            data[offset] = (byte)value;
            data[offset + 1] = (byte)(value >> 8);
        }

        public static void WriteUInt32(byte[] data, int offset, uint value)
        {
            WriteUInt16(data, offset, (int)(value & 0xFFFF));
            WriteUInt16(data, offset + 2, (int)(value >> 16));
        }
    }
}
