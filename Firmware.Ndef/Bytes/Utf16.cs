namespace Firmware.Ndef.Bytes
{
    /// <summary>UTF-16 in either byte order.</summary>
    internal static class Utf16
    {
        private const int ByteOrderMark = 0xFEFF;
        private const int SwappedMark = 0xFFFE;
        private const string HalfAPair = "half a surrogate pair";

        public static bool IsSurrogate(int codePoint) => codePoint >= 0xD800 && codePoint <= 0xDFFF;

        /// <summary>Returns the characters of text that a board can hold: whole pairs, and no U+0000.</summary>
        public static char[] CharactersOf(string text, string field)
        {
            // nanoCLR's indexer gives the first half of a pair twice.
            char[] characters = text.ToCharArray();
            foreach (char character in characters)
            {
                if (character == 0)
                {
                    throw new NdefException(field, 0, FieldReader.HoldsNul);
                }
            }

            return FindLoneSurrogate(characters) < 0 ? characters : throw new NdefException(field, 0, HalfAPair);
        }

        /// <summary>Encodes text high byte first, with a mark, since some readers take unmarked text in their own order.</summary>
        public static byte[] Encode(string text, string field)
        {
            char[] characters = CharactersOf(text, field);
            byte[] data = new byte[2 + (2 * characters.Length)];
            BigEndian.Write(data, 0, 2, ByteOrderMark);
            for (int i = 0; i < characters.Length; i++)
            {
                BigEndian.Write(data, 2 + (2 * i), 2, characters[i]);
            }

            return data;
        }

        /// <summary>Decodes from <paramref name="offset"/> to the end. Text without a mark is high byte first.</summary>
        public static char[] Decode(byte[] data, int offset, string field)
        {
            if ((data.Length - offset) % 2 != 0)
            {
                throw new NdefException(field, data.Length - 1, "half a UTF-16 code unit");
            }

            int mark = offset < data.Length ? BigEndian.Read(data, offset, 2) : 0;
            int high = mark == SwappedMark ? 1 : 0;
            if (mark == ByteOrderMark || mark == SwappedMark)
            {
                offset += 2;
            }

            char[] characters = new char[(data.Length - offset) / 2];
            for (int i = 0, at = offset; i < characters.Length; i++, at += 2)
            {
                characters[i] = (char)((data[at + high] << 8) | data[at + 1 - high]);
            }

            int lone = FindLoneSurrogate(characters);
            return lone < 0 ? characters : throw new NdefException(field, offset + (2 * lone), HalfAPair);
        }

        private static int FindLoneSurrogate(char[] characters)
        {
            for (int i = 0; i < characters.Length; i++)
            {
                if (IsSurrogate(characters[i]))
                {
                    if (characters[i] >= 0xDC00 || i + 1 == characters.Length || (characters[i + 1] & 0xFC00) != 0xDC00)
                    {
                        return i;
                    }

                    i++;
                }
            }

            return -1;
        }
    }
}
