using System;
using Firmware.Ndef.Bytes;

namespace Firmware.Core.StatusCard
{
    /// <summary>The card's lines in UTF-8, and how they share its fixed room.</summary>
    internal static class CardText
    {
        /// <summary>The most bytes in a line.</summary>
        public const int LongestLine = 120;

        private const byte LineFeed = (byte)'\n';
        private const int CutMarkLength = 2;

        /// <summary>Encodes any text as one line: a control character becomes a space, so no text can pose as another line.</summary>
        public static byte[] Line(string text)
        {
            char[] characters = text.ToCharArray();
            int count = characters.Length <= LongestLine ? characters.Length : LongestLine + 1;
            for (int i = 0; i < count; i++)
            {
                char character = characters[i];
                if ((character & 0xFC00) == 0xD800 && i + 1 < count && (characters[i + 1] & 0xFC00) == 0xDC00)
                {
                    i++;
                }
                else if (character < ' ' || (character >= 0x7F && character < 0xA0) || Utf16.IsSurrogate(character))
                {
                    characters[i] = ' ';
                }
            }

            return Cut(Utf8.Encode(new string(characters, 0, count)), LongestLine);
        }

        /// <summary>Fills <paramref name="room"/> bytes with the lines and then spaces. The longest lines are cut until all fit.</summary>
        public static void Join(byte[][] lines, byte[] target, int offset, int room)
        {
            int limit = LongestLine;
            while (JoinedLength(lines, limit) > room)
            {
                limit -= 4;
            }

            int at = offset;
            foreach (byte[] whole in lines)
            {
                if (at > offset && whole.Length > 0)
                {
                    target[at++] = LineFeed;
                }

                byte[] line = Cut(whole, limit);
                Array.Copy(line, 0, target, at, line.Length);
                at += line.Length;
            }

            while (at < offset + room)
            {
                target[at++] = (byte)' ';
            }
        }

        /// <summary>Returns the first line that starts with <paramref name="start"/>, or null.</summary>
        public static byte[]? Find(string text, string start)
        {
            foreach (string line in text.Split('\n'))
            {
                if (line.StartsWith(start))
                {
                    return Line(line.TrimEnd());
                }
            }

            return null;
        }

        private static int JoinedLength(byte[][] lines, int limit)
        {
            int length = -1;
            foreach (byte[] line in lines)
            {
                length += line.Length == 0 ? 0 : 1 + (line.Length < limit ? line.Length : limit);
            }

            return length;
        }

        // Ends a line that is too long with "..", between two characters.
        private static byte[] Cut(byte[] line, int limit)
        {
            if (line.Length <= limit)
            {
                return line;
            }

            int kept = limit - CutMarkLength;
            while (kept > 0 && (line[kept] & 0xC0) == 0x80)
            {
                kept--;
            }

            byte[] cut = new byte[kept + CutMarkLength];
            Array.Copy(line, cut, kept);
            cut[kept] = cut[kept + 1] = (byte)'.';
            return cut;
        }
    }
}
