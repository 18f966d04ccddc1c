using System;

namespace Firmware.Ndef.Bytes
{
    /// <summary>Takes named fields from a run of bytes, and throws rather than pass its end.</summary>
    internal sealed class FieldReader
    {
        public const string HoldsNul = "it holds U+0000, at which a nanoCLR string would end";

        private readonly byte[] _data;
        private readonly int _origin;
        private int _next;
        private int _end;

        public FieldReader(byte[] data)
            : this(data, 0, data.Length, 0)
        {
        }

        /// <summary>Reads part of an array. Offsets in errors count from <paramref name="origin"/>.</summary>
        public FieldReader(byte[] data, int offset, int count, int origin)
        {
            _data = data;
            _next = offset;
            _end = offset + count;
            _origin = origin;
        }

        public int Left => _end - _next;

        public int Position => _next - _origin;

        public NdefException Error(string field, string problem) => new(field, Position, problem);

        /// <summary>Takes a number, high byte first.</summary>
        public int Number(int size, string field) => BigEndian.Read(_data, Pass(size, field), size);

        /// <summary>Takes a number, high byte first, that must lie in a range.</summary>
        public int Number(int size, string field, int least, int most)
        {
            int position = Position;
            int value = Number(size, field);
            return value >= least && value <= most ? value : throw FieldWriter.OutOfRange(field, position, least, most);
        }

        public int LittleEndianNumber(int size, string field) => BigEndian.Read(Reversed(size, field), 0, size);

        public byte[] Bytes(int count, string field)
        {
            int start = Pass(count, field);
            byte[] bytes = new byte[count];
            Array.Copy(_data, start, bytes, 0, count);
            return bytes;
        }

        /// <summary>Copies the rest without taking it.</summary>
        public byte[] Peek() => new FieldReader(_data, _next, Left, _origin).Bytes(Left, string.Empty);

        public byte[] Reversed(int count, string field) => FieldWriter.Reverse(Bytes(count, field));

        /// <summary>Takes the next bytes as a reader of their own.</summary>
        public FieldReader Part(int count, string field) => new(_data, Pass(count, field), count, _origin);

        /// <summary>Takes a length of <paramref name="lengthSize"/> bytes, and the bytes that it counts.</summary>
        public FieldReader Counted(int lengthSize, string field)
        {
            int position = Position;
            int count = Number(lengthSize, field);
            return count <= Left ? Part(count, field) : throw new NdefException(field, position, "its length runs past the end of the data");
        }

        /// <summary>Checks that exactly <paramref name="size"/> bytes are left.</summary>
        public FieldReader Exactly(int size, string field) =>
            Left == size ? this : throw Error(field, "its length is " + Left.ToString() + ", not " + size.ToString());

        public FieldReader AtMost(int size, string field) => Left <= size ? this : throw FieldWriter.TooLong(field, Position, size);

        /// <summary>Drops the zero bytes with which C programs end or pad text.</summary>
        public FieldReader Unpadded()
        {
            while (_end > _next && _data[_end - 1] == 0)
            {
                _end--;
            }

            return this;
        }

        /// <summary>Checks that no byte that is left lies below <paramref name="least"/> or above <paramref name="most"/>.</summary>
        public FieldReader Within(int least, int most, string field, string problem)
        {
            for (int at = _next; at < _end; at++)
            {
                if (_data[at] < least || _data[at] > most)
                {
                    throw new NdefException(field, at - _origin, problem);
                }
            }

            return this;
        }

        /// <summary>Takes the rest as UTF-8, keeping U+0000.</summary>
        public char[] Characters(string field)
        {
            char[] characters = Utf8.Decode(_data, _next, Left, out int firstBad);
            _next = _end;
            return firstBad < 0 ? characters : throw new NdefException(field, firstBad - _origin, "not UTF-8");
        }

        /// <summary>Takes the rest as UTF-8 that a string can hold exactly.</summary>
        public string Text(string field) => Utf8.ToText(Within(1, 0xFF, field, HoldsNul).Characters(field));

        /// <summary>Returns the rest as text for display, with U+FFFD for what a string cannot hold.</summary>
        public string DisplayText() => Utf8.Decode(_data, _next, Left);

        private int Pass(int count, string field)
        {
            if (count > Left)
            {
                throw Error(field, Left == 0 ? "missing" : "cut short");
            }

            _next += count;
            return _next - count;
        }
    }
}
