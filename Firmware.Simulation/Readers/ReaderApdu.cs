using System;

namespace Firmware.Simulation.Readers
{
    /// <summary>The commands of a Type 4 tag, as ISO 7816-4 encodes them.</summary>
    internal static class ReaderApdu
    {
        public static byte[] SelectApplication(int version, bool withLe) =>
            Hex.Parse("00A4040007D276000085010" + (version - 1) + (withLe ? "00" : string.Empty));

        /// <summary>Mapping 1.0 asks for the file's control information, and later ones do not.</summary>
        public static byte[] SelectFile(int id, int version = 2) =>
            new byte[] { 0x00, 0xA4, 0x00, (byte)(version == 1 ? 0x00 : 0x0C), 2, (byte)(id >> 8), (byte)id };

        /// <summary>A count of 256 becomes Le 00, and a larger one an extended Le.</summary>
        public static byte[] ReadBinary(int offset, int count) => WithLength(0xB0, offset, count, count > 256, 0);

        public static byte[] UpdateBinary(int offset, byte[] data, int start, int count)
        {
            byte[] apdu = WithLength(0xD6, offset, count, count > 255, count);
            Array.Copy(data, start, apdu, apdu.Length - count, count);
            return apdu;
        }

        /// <summary>Returns the status word, or 0 if the answer is too short to have one.</summary>
        public static int Status(byte[] answer) => answer.Length < 2 ? 0 : Word(answer, answer.Length - 2);

        public static int Word(byte[] data, int offset) => (data[offset] << 8) | data[offset + 1];

        private static byte[] WithLength(byte instruction, int offset, int length, bool extended, int room)
        {
            int header = extended ? 7 : 5;
            byte[] apdu = new byte[header + room];
            apdu[1] = instruction;
            apdu[2] = (byte)(offset >> 8);
            apdu[3] = (byte)offset;
            apdu[header - 1] = (byte)length;
            if (extended)
            {
                apdu[5] = (byte)(length >> 8);
            }

            return apdu;
        }
    }
}
