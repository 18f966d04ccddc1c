using System;
using Firmware.Ndef.Bytes;

namespace Firmware.Ndef.Layouts
{
    /// <summary>
    /// Reads and writes the TLVs in a copy of a Type 2 tag's data area, which starts at page 4. It steps over the bytes that
    /// control TLVs reserve. Offsets count from the start of the area.
    /// </summary>
    public sealed class Type2DataArea : NdefCodec
    {
        private const int TagAddressOfArea = 16;
        private const int MaxControlTlvs = 8;
        private const int ControlLength = 3;
        private const int LongForm = 0xFF;
        private const int MaxLength = 0xFFFE;

        private readonly int[] _reservedStart = new int[MaxControlTlvs];
        private readonly int[] _reservedEnd = new int[MaxControlTlvs];
        private readonly byte[] _field = new byte[4];
        private byte[]? _buffer;
        private int _start;
        private int _size;
        private int _reservedCount;

        /// <summary>Gets the kind of the current TLV.</summary>
        public Type2Tlv Tlv { get; private set; }

        /// <summary>Gets the offset of the current TLV's value.</summary>
        public int ValueOffset { get; private set; }

        /// <summary>Gets the length of the current TLV's value.</summary>
        public int ValueLength { get; private set; }

        /// <summary>Gets the offset just past the bytes that have been read or written.</summary>
        public int Position { get; private set; }

        /// <summary>Starts at the first TLV of a data area of <paramref name="count"/> bytes.</summary>
        [HotPath]
        public void Reset(byte[] buffer, int offset, int count)
        {
            ClearFault();
            CheckRange(buffer, offset, count, 0);
            _buffer = buffer;
            _start = offset;
            _size = count;
            Rewind();
        }

        /// <summary>Moves to the next TLV, passing NULL ones. Returns false at the terminator, at the end or on an error.</summary>
        [HotPath]
        public bool Read() => ReadKind() && ReadValue();

        /// <summary>Moves to the next message TLV. Returns false if there is none or on an error.</summary>
        [HotPath]
        public bool FindMessage()
        {
            while (Read())
            {
                if (Tlv == Type2Tlv.Message)
                {
                    return true;
                }
            }

            return false;
        }

        /// <summary>Copies the <see cref="ValueLength"/> bytes of the current TLV's value.</summary>
        [HotPath]
        public bool CopyValue(byte[] destination, int offset) =>
            CheckRoom(destination, offset, ValueLength, ValueOffset) && Move(ValueOffset, ValueLength, destination, offset, false) >= 0;

        /// <summary>
        /// Writes a message TLV, and a terminator if there is room, in place of the first message TLV or else after the last TLV.
        /// The TLVs before it stay. If it does not fit, nothing changes.
        /// </summary>
        [HotPath]
        public bool WriteMessage(byte[] message, int offset, int count)
        {
            Rewind();
            int at = 0;
            while (ReadKind() && Tlv != Type2Tlv.Message && ReadValue())
            {
                at = Position;
            }

            // NULL TLVs before a message are there to align it.
            at = Tlv == Type2Tlv.Message ? Position - 1 : at;
            int headerSize = count < LongForm ? 2 : 4;
            if (!CheckRange(message, offset, count, at) || count > MaxLength || Move(at, headerSize + count, null, 0, false) < 0)
            {
                return Fail(Fault.NoRoom, at);
            }

            _field[0] = (byte)Type2Tlv.Message;
            _field[1] = LongForm;
            BigEndian.Write(_field, headerSize / 2, headerSize / 2, count);
            Tlv = Type2Tlv.Message;
            ValueOffset = SkipReserved(Move(at, headerSize, _field, 0, true));
            ValueLength = count;
            Position = Move(ValueOffset, count, message, offset, true);
            _field[0] = (byte)Type2Tlv.Terminator;
            int end = Move(Position, 1, _field, 0, true);
            Position = end < 0 ? Position : end;
            return true;
        }

        private void Rewind()
        {
            _reservedCount = 0;
            Tlv = Type2Tlv.Null;
            ValueOffset = 0;
            ValueLength = 0;
            Position = 0;
        }

        private bool ReadKind()
        {
            ValueLength = 0;
            while (!Failed && Tlv != Type2Tlv.Terminator && Take(1))
            {
                Tlv = (Type2Tlv)_field[0];
                if (Tlv != Type2Tlv.Null)
                {
                    return Tlv != Type2Tlv.Terminator;
                }
            }

            return false;
        }

        private bool ReadValue()
        {
            int lengthOffset = SkipReserved(Position);
            bool hasLength = Take(1);
            int length = _field[0];
            if (hasLength && length == LongForm)
            {
                hasLength = Take(2);
                length = BigEndian.Read(_field, 0, 2);
            }

            int end = hasLength ? Move(Position, length, null, 0, false) : -1;
            if (end < 0)
            {
                return Fail(Fault.TlvCut, lengthOffset);
            }

            ValueOffset = SkipReserved(Position);
            ValueLength = length;
            Position = end;
            return (Tlv != Type2Tlv.LockControl && Tlv != Type2Tlv.MemoryControl) || Reserve(lengthOffset);
        }

        /// <summary>Notes the bytes that a control TLV names: page and byte in page, size, and the page size as a power of two.</summary>
        private bool Reserve(int lengthOffset)
        {
            if (ValueLength != ControlLength || _reservedCount == MaxControlTlvs)
            {
                return Fail(ValueLength != ControlLength ? Fault.ControlTlvLength : Fault.TooManyControlTlvs, lengthOffset);
            }

            Move(ValueOffset, ControlLength, _field, 0, false);
            int start = ((_field[0] >> 4) << (_field[2] & 0x0F)) + (_field[0] & 0x0F) - TagAddressOfArea;
            int size = _field[1] == 0 ? 256 : _field[1];

            // Bytes that have been read already cannot be reserved after the fact.
            _reservedStart[_reservedCount] = start < Position ? Position : start;
            _reservedEnd[_reservedCount++] = start + (Tlv == Type2Tlv.LockControl ? (size + 7) / 8 : size);
            return true;
        }

        private bool Take(int count)
        {
            int end = Move(Position, count, _field, 0, false);
            Position = end < 0 ? Position : end;
            return end >= 0;
        }

        /// <summary>
        /// Passes <paramref name="count"/> unreserved bytes, copying them to or from <paramref name="other"/> if there is one.
        /// Returns the offset after them, or -1 if the area ends first.
        /// </summary>
        private int Move(int at, int count, byte[]? other, int otherOffset, bool intoArea)
        {
            while (count > 0)
            {
                at = SkipReserved(at);
                int run = RunEnd(at) - at;
                if (run <= 0)
                {
                    return -1;
                }

                run = run < count ? run : count;
                if (intoArea)
                {
                    Array.Copy(other!, otherOffset, _buffer!, _start + at, run);
                }
                else if (other != null)
                {
                    Array.Copy(_buffer!, _start + at, other, otherOffset, run);
                }

                at += run;
                otherOffset += run;
                count -= run;
            }

            return at;
        }

        private int SkipReserved(int at)
        {
            int i = 0;
            while (i < _reservedCount)
            {
                // Reserved runs come in any order, so each jump starts the search again.
                bool inside = at >= _reservedStart[i] && at < _reservedEnd[i];
                at = inside ? _reservedEnd[i] : at;
                i = inside ? 0 : i + 1;
            }

            return at < _size ? at : _size;
        }

        private int RunEnd(int at)
        {
            int end = _size;
            for (int i = 0; i < _reservedCount; i++)
            {
                end = _reservedStart[i] > at && _reservedStart[i] < end ? _reservedStart[i] : end;
            }

            return end;
        }
    }
}
