using System;

namespace Firmware.Ndef.Bytes
{
    /// <summary>Joins named fields into an array, and throws rather than cut a value to fit.</summary>
    internal sealed class FieldWriter
    {
        private byte[] _data = new byte[32];
        private int _length;

        public static NdefException OutOfRange(string field, int offset, int least, int most) =>
            new(field, offset, "outside " + least.ToString() + " to " + most.ToString());

        public static NdefException TooLong(string field, int offset, int most) => new(field, offset, "more than " + most.ToString() + " bytes");

        /// <summary>Reverses an array in place.</summary>
        public static byte[] Reverse(byte[] bytes)
        {
            for (int low = 0, high = bytes.Length - 1; low < high; low++, high--)
            {
                byte kept = bytes[low];
                bytes[low] = bytes[high];
                bytes[high] = kept;
            }

            return bytes;
        }

        /// <summary>Returns a number as bytes, high byte first.</summary>
        public static byte[] BytesOf(int size, int value, string field) => new FieldWriter().Number(size, value, field).ToArray();

        /// <summary>Adds a number, high byte first.</summary>
        public FieldWriter Number(int size, int value, string field)
        {
            if (value < 0 || value > Largest(size))
            {
                throw OutOfRange(field, _length, 0, Largest(size));
            }

            int at = Grow(size);
            BigEndian.Write(_data, at, size, value);
            return this;
        }

        public FieldWriter Byte(int value) => Number(1, value, "byte");

        public FieldWriter Bytes(byte[] bytes)
        {
            int at = Grow(bytes.Length);
            Array.Copy(bytes, 0, _data, at, bytes.Length);
            return this;
        }

        /// <summary>Adds a length of <paramref name="lengthSize"/> bytes, and the bytes that it counts.</summary>
        public FieldWriter Counted(int lengthSize, byte[] bytes, string field) =>
            Limit(bytes, Largest(lengthSize), field).Number(lengthSize, bytes.Length, field).Bytes(bytes);

        /// <summary>Checks the length of bytes that are about to be added.</summary>
        public FieldWriter Limit(byte[] bytes, int most, string field) =>
            bytes.Length <= most ? this : throw TooLong(field, _length, most);

        public byte[] ToArray()
        {
            if (_length != _data.Length)
            {
                Resize(_length);
            }

            return _data;
        }

        private static int Largest(int size) => size == 4 ? int.MaxValue : (1 << (8 * size)) - 1;

        private int Grow(int count)
        {
            if (count > _data.Length - _length)
            {
                Resize(_length + (count > _length ? count : _length));
            }

            _length += count;
            return _length - count;
        }

        private void Resize(int size)
        {
            byte[] data = new byte[size];
            Array.Copy(_data, data, _length);
            _data = data;
        }
    }
}
