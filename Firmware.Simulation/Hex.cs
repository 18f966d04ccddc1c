namespace Firmware.Simulation
{
    /// <summary>Bytes as text, for traces and tests.</summary>
    internal static class Hex
    {
        public static string Format(byte[] data) => Format(data, 0, data.Length);

        public static string Format(byte[] data, int offset, int count)
        {
            char[] text = new char[count * 2];
            for (int i = 0; i < text.Length; i++)
            {
                int digit = (data[offset + (i / 2)] >> (i % 2 == 0 ? 4 : 0)) & 0xF;
                text[i] = (char)(digit < 10 ? '0' + digit : 'A' + digit - 10);
            }

            return count == 0 ? string.Empty : new string(text);
        }

        /// <summary>Reads hex digits of either case, skipping spaces.</summary>
        public static byte[] Parse(string text)
        {
            char[] characters = text.ToCharArray();
            int digits = 0;
            foreach (char character in characters)
            {
                if (character != ' ')
                {
                    characters[digits++] = (char)(character <= '9' ? character - '0' : (character | 0x20) - 'a' + 10);
                }
            }

            byte[] data = new byte[digits / 2];
            for (int i = 0; i < data.Length; i++)
            {
                data[i] = (byte)((characters[2 * i] << 4) | characters[(2 * i) + 1]);
            }

            return data;
        }
    }
}
