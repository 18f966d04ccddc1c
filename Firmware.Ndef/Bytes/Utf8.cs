using System;

namespace Firmware.Ndef.Bytes
{
    /// <summary>UTF-8, which mscorlib lacks.</summary>
    internal static class Utf8
    {
        public const char Replacement = '\uFFFD';

        /// <summary>Encodes text.</summary>
        /// <exception cref="NdefException">The text holds U+0000 or half a surrogate pair.</exception>
        public static byte[] Encode(string text, string field = "text")
        {
            char[] characters = Utf16.CharactersOf(text, field);
            byte[] data = new byte[Encode(characters, null)];
            Encode(characters, data);
            return data;
        }

        /// <summary>Decodes text for display: U+0000 and each malformed byte become U+FFFD.</summary>
        public static string Decode(byte[] data, int offset, int count) => ToText(Decode(data, offset, count, out _));

        /// <summary>Decodes text, keeping U+0000. <paramref name="firstBad"/> is the index of the first malformed byte, or -1.</summary>
        public static char[] Decode(byte[] data, int offset, int count, out int firstBad)
        {
            firstBad = -1;
            char[] characters = new char[count];
            int length = 0;
            for (int at = offset, end = offset + count; at < end;)
            {
                int codePoint = data[at] < 0x80 ? data[at++] : ReadSequence(data, ref at, end);
                if (codePoint < 0)
                {
                    firstBad = firstBad < 0 ? at : firstBad;
                    codePoint = Replacement;
                    at++;
                }
                else if (codePoint > 0xFFFF)
                {
                    characters[length++] = (char)(0xD800 + ((codePoint - 0x10000) >> 10));
                    codePoint = 0xDC00 + (codePoint & 0x3FF);
                }

                characters[length++] = (char)codePoint;
            }

            if (length == count)
            {
                return characters;
            }

            char[] exact = new char[length];
            Array.Copy(characters, exact, length);
            return exact;
        }

        /// <summary>Makes a string, after changing each U+0000 in the array, at which nanoCLR would end it, to U+FFFD.</summary>
        public static string ToText(char[] characters)
        {
            for (int i = 0; i < characters.Length; i++)
            {
                if (characters[i] == 0)
                {
                    characters[i] = Replacement;
                }
            }

            return characters.Length == 0 ? string.Empty : new string(characters);
        }

        /// <summary>Reads and passes a sequence of 2 to 4 bytes, or returns -1.</summary>
        private static int ReadSequence(byte[] data, ref int at, int end)
        {
            int lead = data[at];
            int size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
            if (lead < 0xC0 || lead > 0xF4 || size > end - at)
            {
                return -1;
            }

            int codePoint = lead & (0x7F >> size);
            for (int i = 1; i < size; i++)
            {
                if ((data[at + i] & 0xC0) != 0x80)
                {
                    return -1;
                }

                codePoint = (codePoint << 6) | (data[at + i] & 0x3F);
            }

            if (SizeOf(codePoint) != size || codePoint > 0x10FFFF || Utf16.IsSurrogate(codePoint))
            {
                return -1;
            }

            at += size;
            return codePoint;
        }

        private static int SizeOf(int codePoint) => codePoint < 0x80 ? 1 : codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;

        /// <summary>Returns the encoded length, and fills <paramref name="data"/> if there is one.</summary>
        private static int Encode(char[] characters, byte[]? data)
        {
            int length = 0;
            for (int i = 0; i < characters.Length; i++)
            {
                int codePoint = characters[i];
                if (Utf16.IsSurrogate(codePoint))
                {
                    codePoint = 0x10000 + ((codePoint & 0x3FF) << 10) + (characters[++i] & 0x3FF);
                }

                int size = SizeOf(codePoint);
                if (data != null)
                {
                    for (int tail = size - 1; tail > 0; tail--)
                    {
                        data[length + tail] = (byte)(0x80 | (codePoint & 0x3F));
                        codePoint >>= 6;
                    }

                    data[length] = (byte)(size == 1 ? codePoint : (0xF00 >> size) | codePoint);
                }

                length += size;
            }

            return length;
        }
    }
}
