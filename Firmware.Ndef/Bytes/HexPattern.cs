namespace Firmware.Ndef.Bytes
{
    /// <summary>Addresses and UUIDs as text. In a pattern, X is an upper-case digit and x a lower-case one.</summary>
    internal static class HexPattern
    {
        public const string Address = "XX:XX:XX:XX:XX:XX";
        public const int AddressSize = 6;
        public const string Uuid = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
        public const int UuidSize = 16;

        public static string Format(byte[] bytes, string pattern)
        {
            char[] text = pattern.ToCharArray();
            for (int i = 0, digits = 0; i < text.Length; i++)
            {
                if (text[i] is 'X' or 'x')
                {
                    int digit = (bytes[digits / 2] >> (digits++ % 2 == 0 ? 4 : 0)) & 0xF;
                    text[i] = (char)(digit < 10 ? '0' + digit : (text[i] == 'X' ? 'A' : 'a') + digit - 10);
                }
            }

            return new string(text);
        }

        /// <summary>Reads <paramref name="size"/> bytes in digits of either case, with or without colons, hyphens or spaces.</summary>
        public static byte[] Parse(string text, int size, string pattern, string field)
        {
            byte[] bytes = new byte[size];
            int digits = 0;
            foreach (char character in text.ToCharArray())
            {
                int digit = DigitOf(character);
                if (digit >= 0 && digits < 2 * size)
                {
                    bytes[digits / 2] = (byte)((bytes[digits / 2] << 4) | digit);
                    digits++;
                }
                else if (character is not (':' or '-' or ' ') || digits % 2 != 0)
                {
                    digits = -1;
                    break;
                }
            }

            return digits == 2 * size ? bytes : throw new NdefException(field, 0, "not of the form " + pattern);
        }

        /// <summary>Returns the value of a hex digit, or -1.</summary>
        public static int DigitOf(int character) => character switch
        {
            >= '0' and <= '9' => character - '0',
            >= 'a' and <= 'f' => character - 'a' + 10,
            >= 'A' and <= 'F' => character - 'A' + 10,
            _ => -1,
        };
    }
}
