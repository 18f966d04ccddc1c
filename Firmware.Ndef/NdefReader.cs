using System;
using Firmware.Ndef.Bytes;

namespace Firmware.Ndef
{
    /// <summary>
    /// Walks the records of a message in the caller's buffer, which must not change meanwhile. Call <see cref="Reset"/>,
    /// then <see cref="Read"/> until it returns false, then look at <see cref="NdefCodec.Failed"/>.
    /// </summary>
    public sealed class NdefReader : NdefRecordReader
    {
        private byte[]? _buffer;
        private int _start;
        private int _next;
        private int _end;
        private int _firstChunkLength;
        private bool _hasRecord;

        /// <summary>Gets the payload's length, with all its chunks.</summary>
        public int PayloadLength { get; private set; }

        /// <summary>Gets the payload's index in the buffer. Unless <see cref="IsChunked"/>, it can be used in place.</summary>
        public int PayloadOffset { get; private set; }

        /// <summary>Gets a value indicating whether the payload lies in pieces, which <see cref="CopyPayload"/> joins.</summary>
        public bool IsChunked { get; private set; }

        /// <summary>Starts on a message of exactly <paramref name="count"/> bytes.</summary>
        [HotPath]
        public void Reset(byte[] buffer, int offset, int count)
        {
            Restart();
            CheckRange(buffer, offset, count, 0);
            _buffer = buffer;
            _start = offset;
            _next = offset;
            _end = offset + count;
            _hasRecord = false;
        }

        /// <summary>Moves to the next record, whose framing is then known to be whole. Returns false at the end or on an error.</summary>
        [HotPath]
        public bool Read()
        {
            _hasRecord = false;
            if (Failed || SawEnd)
            {
                return _next != _end && Fail(Fault.BytesAfterEnd, _next - _start);
            }

            if (!ReadChunk())
            {
                return false;
            }

            _firstChunkLength = ChunkLength;
            PayloadLength = ChunkLength;
            PayloadOffset = _next - ChunkLength;
            IsChunked = ChunkFollows;
            while (ChunkFollows)
            {
                if (!ReadChunk())
                {
                    return false;
                }

                PayloadLength += ChunkLength;
            }

            _hasRecord = true;
            return true;
        }

        /// <summary>Copies the <see cref="PayloadLength"/> bytes of the payload, joining its chunks.</summary>
        [HotPath]
        public bool CopyPayload(byte[] destination, int offset)
        {
            if (!CheckRecord() || !CheckRoom(destination, offset, PayloadLength, PayloadOffset - _start))
            {
                return false;
            }

            int at = PayloadOffset;
            int length = _firstChunkLength;
            do
            {
                Array.Copy(_buffer!, at, destination, offset, length);
                offset += length;
            }
            while (NextChunk(ref at, ref length));
            return true;
        }

        /// <summary>Copies the current record into the class for its type, such as <see cref="TextRecord"/>. This allocates.</summary>
        /// <exception cref="NdefException">The payload is malformed. The reader can still go on to the next record.</exception>
        public NdefRecord ToRecord() => ToRecord(0);

        /// <summary>Decodes a record that lies inside <paramref name="depth"/> others.</summary>
        internal NdefRecord ToRecord(int depth)
        {
            NdefRecord plain = ToPlainRecord();
            NdefException error;
            try
            {
                return RecordTypes.Decode(this, plain, depth);
            }
            catch (NdefException inPayload)
            {
                error = inPayload;
            }

            throw error.At(PositionOf(error.Offset));
        }

        /// <summary>Copies the current record without looking into its payload.</summary>
        internal NdefRecord ToPlainRecord()
        {
            CheckRecord();
            ThrowIfFailed();
            byte[] id = new byte[IdLength];
            byte[] payload = new byte[PayloadLength];
            CopyId(id, 0);
            CopyPayload(payload, 0);
            int typeIndex = PayloadOffset - IdLength - TypeLength;
            string type = new FieldReader(_buffer!, typeIndex, TypeLength, _start).Text("type");
            return new NdefRecord(Tnf, type, payload) { Id = id };
        }

        /// <summary>Returns where in the message a byte of the joined payload lies.</summary>
        internal int PositionOf(int payloadIndex)
        {
            int at = PayloadOffset;
            int length = _firstChunkLength;
            while (payloadIndex >= length && at + length < _next)
            {
                payloadIndex -= length;
                NextChunk(ref at, ref length);
            }

            return at + payloadIndex - _start;
        }

        private bool CheckRecord() => _hasRecord || Fail(Fault.CallOrder, _next - _start);

        private bool NextChunk(ref int at, ref int length)
        {
            int header = at + length;
            if (header >= _next)
            {
                return false;
            }

            length = PayloadLengthAt(_buffer!, header);
            at = header + RecordHeader.FixedSize(_buffer![header]);
            return true;
        }

        private bool ReadChunk()
        {
            int position = _next - _start;
            if (_next == _end)
            {
                return FailWithoutEnd(position);
            }

            // Lengths are taken from what is left, never added to an index, so none can overflow.
            bool continues = ChunkFollows;
            int left = _end - _next - RecordHeader.FixedSize(_buffer![_next]);
            if (left < 0)
            {
                return Fail(Fault.HeaderCut, position);
            }

            if (!TakeHeader(_buffer, _next, position))
            {
                return false;
            }

            if (!continues)
            {
                if (left < TypeLength + IdLength)
                {
                    return FailInHeader(left < TypeLength ? Fault.TypeCut : Fault.IdCut);
                }

                left -= TypeLength + IdLength;
            }

            if (left < ChunkLength)
            {
                return FailInHeader(Fault.PayloadCut);
            }

            _next = _end - (left - ChunkLength);
            return true;
        }
    }
}
