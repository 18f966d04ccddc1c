using System;

namespace Firmware.Ndef
{
    /// <summary>
    /// Writes a message into the caller's buffer. After each record the first <see cref="Length"/> bytes are a whole message,
    /// and a call that fails leaves them as they were.
    /// </summary>
    public sealed class NdefWriter : NdefCodec
    {
        private byte[]? _buffer;
        private int _start;
        private int _capacity;
        private int _lastHeader;

        /// <summary>Gets the length of the message so far.</summary>
        public int Length { get; private set; }

        /// <summary>Starts a message that may take up to <paramref name="count"/> bytes.</summary>
        [HotPath]
        public void Reset(byte[] buffer, int offset, int count)
        {
            ClearFault();
            CheckRange(buffer, offset, count, 0);
            _buffer = buffer;
            _start = offset;
            _capacity = count;
            Length = 0;
        }

        /// <summary>Adds a record that was made earlier.</summary>
        [HotPath]
        public bool Add(NdefRecord record) => Add(record.Tnf, record.TypeBytes, record.Id, record.Payload, 0, record.Payload.Length);

        /// <summary>Adds a record from its parts. A null <paramref name="type"/> or <paramref name="id"/> is an empty one.</summary>
        [HotPath]
        public bool Add(NdefTnf tnf, byte[]? type, byte[]? id, byte[] payload, int offset, int count)
        {
            Fault fault = RecordHeader.Check(tnf, type, id, count > 0);
            return fault == Fault.None ? Put((int)tnf, type, id, payload, offset, count) : Fail(fault, Length);
        }

        /// <summary>Continues the payload of the last record with another chunk.</summary>
        [HotPath]
        public bool AddChunk(byte[] payload, int offset, int count)
        {
            int previous = _lastHeader;
            if (Length == 0 || (_buffer![previous] & RecordHeader.TnfMask) == (int)NdefTnf.Empty)
            {
                return Fail(Length == 0 ? Fault.ChunkWithoutStart : Fault.PayloadForbidden, Length);
            }

            if (!Put(RecordHeader.LaterChunk, null, null, payload, offset, count))
            {
                return false;
            }

            _buffer[previous] |= RecordHeader.ChunkFollows;
            return true;
        }

        private bool Put(int flags, byte[]? type, byte[]? id, byte[] payload, int offset, int count)
        {
            if (!CheckRange(payload, offset, count, Length))
            {
                return false;
            }

            int headerSize = RecordHeader.Size(type, id, count);
            if (count > _capacity - Length - headerSize)
            {
                return Fail(Fault.NoRoom, Length);
            }

            if (Length == 0)
            {
                flags |= RecordHeader.MessageBegin;
            }
            else
            {
                _buffer![_lastHeader] &= 0xFF ^ RecordHeader.MessageEnd;
            }

            // The payload moves first, so that it may come from the unused part of the same buffer.
            _lastHeader = _start + Length;
            Array.Copy(payload, offset, _buffer!, _lastHeader + headerSize, count);
            RecordHeader.Write(_buffer!, _lastHeader, flags | RecordHeader.MessageEnd, type, id, count);
            Length += headerSize + count;
            return true;
        }
    }
}
