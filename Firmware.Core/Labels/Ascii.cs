namespace Firmware.Core.Labels
{
    /// <summary>Text and hex digits in bytes, as a label holds them.</summary>
    internal static class Ascii
    {
        public static bool IsVisible(int character) => character > ' ' && character <= '~';

        public static void Write(string text, byte[] data, int offset)
        {
            foreach (char character in text.ToCharArray())
            {
                data[offset++] = (byte)character;
            }
        }

        /// <summary>Reads one or more characters. Any that is not visible becomes a space, which no valid URL has.</summary>
        public static string Read(byte[] data, int offset, int count)
        {
            char[] text = new char[count];
            for (int i = 0; i < count; i++)
            {
                text[i] = IsVisible(data[offset + i]) ? (char)data[offset + i] : ' ';
            }

            return new string(text);
        }

        /// <summary>Returns one or more bytes as upper-case hex digits.</summary>
        public static string ToHex(byte[] data)
        {
            char[] text = new char[2 * data.Length];
            for (int i = 0; i < text.Length; i++)
            {
                int digit = (data[i >> 1] >> ((i & 1) == 0 ? 4 : 0)) & 0xF;
                text[i] = (char)(digit + (digit < 10 ? '0' : 'A' - 10));
            }

            return new string(text);
        }

        /// <summary>Reads up to eight hex digits of either case.</summary>
        public static bool TryReadHex(byte[] data, int offset, int digits, out uint value)
        {
            value = 0;
            for (int i = 0; i < digits; i++)
            {
                int character = data[offset + i];
                int letter = character | 0x20;
                int digit = character >= '0' && character <= '9' ? character - '0' : letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
                if (digit < 0)
                {
                    return false;
                }

                value = (value << 4) | (uint)digit;
            }

            return true;
        }
    }
}
