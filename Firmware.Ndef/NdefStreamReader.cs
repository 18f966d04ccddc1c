using System;

namespace Firmware.Ndef
{
    /// <summary>
    /// Reads a message that arrives in pieces of any size. For each piece call <see cref="Feed"/>, then <see cref="Read"/>
    /// until it returns <see cref="NdefToken.None"/>. After the last piece call <see cref="Finish"/>.
    /// </summary>
    public sealed class NdefStreamReader : NdefRecordReader
    {
        // A later chunk's header goes behind the first one's, whose type and ID must stay readable.
        private const int LaterHeaderIndex = RecordHeader.MaxSize;
        private const int LongestFixedHeader = 7;

        private readonly byte[] _header = new byte[LaterHeaderIndex + LongestFixedHeader];
        private byte[]? _piece;
        private int _next;
        private int _end;
        private int _position;
        private int _gathered;
        private int _payloadLeft;
        private Step _step;

        private enum Step
        {
            Header,
            Names,
            Payload,
        }

        /// <summary>Gets the index in the piece of the bytes that <see cref="NdefToken.Payload"/> announced.</summary>
        public int DataOffset { get; private set; }

        /// <summary>Gets the number of those bytes.</summary>
        public int DataLength { get; private set; }

        /// <summary>Starts on a new message.</summary>
        [HotPath]
        public void Reset()
        {
            Restart();
            _next = _end;
            _position = 0;
            _gathered = 0;
            _step = Step.Header;
        }

        /// <summary>Hands over the next piece, which must not change until it is used up.</summary>
        [HotPath]
        public bool Feed(byte[] piece, int offset, int count)
        {
            if (_next != _end || count > int.MaxValue - _position)
            {
                return Fail(_next != _end ? Fault.CallOrder : Fault.PayloadTooLong, _position);
            }

            if (!CheckRange(piece, offset, count, _position))
            {
                return false;
            }

            _piece = piece;
            _next = offset;
            _end = offset + count;
            return true;
        }

        /// <summary>Moves on through the piece.</summary>
        [HotPath]
        public NdefToken Read()
        {
            while (!Failed)
            {
                if (_step == Step.Header)
                {
                    if (!ReadHeader())
                    {
                        break;
                    }
                }
                else if (_step == Step.Names)
                {
                    return ReadNames();
                }
                else if (_payloadLeft > 0)
                {
                    return ReadPayload();
                }
                else
                {
                    _step = Step.Header;
                    _gathered = 0;
                    if (!ChunkFollows)
                    {
                        return NdefToken.RecordEnd;
                    }
                }
            }

            return NdefToken.None;
        }

        /// <summary>Tells the reader that no more will come, and returns whether the message was whole and well formed.</summary>
        [HotPath]
        public bool Finish()
        {
            if (_next != _end || (_step == Step.Payload && _payloadLeft == 0))
            {
                return Fail(Fault.CallOrder, _position);
            }

            return _step switch
            {
                Step.Names => FailInHeader(_gathered < RecordHeader.FixedSize(_header[0]) + TypeLength ? Fault.TypeCut : Fault.IdCut),
                Step.Payload => FailInHeader(Fault.PayloadCut),
                _ when _gathered > 0 => Fail(Fault.HeaderCut, _position - _gathered),
                _ => SawEnd ? !Failed : FailWithoutEnd(_position),
            };
        }

        private bool ReadHeader()
        {
            if (SawEnd)
            {
                return _next != _end && Fail(Fault.BytesAfterEnd, _position);
            }

            bool continues = ChunkFollows;
            int index = continues ? LaterHeaderIndex : 0;
            if (!Gather(index, 1) || !Gather(index, RecordHeader.FixedSize(_header[index])) || !TakeHeader(_header, index, _position - _gathered))
            {
                return false;
            }

            _payloadLeft = ChunkLength;
            _step = continues ? Step.Payload : Step.Names;
            return true;
        }

        private NdefToken ReadNames()
        {
            if (!Gather(0, RecordHeader.FixedSize(_header[0]) + TypeLength + IdLength))
            {
                return NdefToken.None;
            }

            _step = Step.Payload;
            return NdefToken.RecordStart;
        }

        private NdefToken ReadPayload()
        {
            DataOffset = _next;
            DataLength = Take(_payloadLeft);
            _payloadLeft -= DataLength;
            return DataLength > 0 ? NdefToken.Payload : NdefToken.None;
        }

        /// <summary>Fills the header at <paramref name="index"/> towards <paramref name="size"/> bytes, and tells whether it has them.</summary>
        private bool Gather(int index, int size)
        {
            if (_gathered < size && _next < _end)
            {
                int from = _next;
                int count = Take(size - _gathered);
                Array.Copy(_piece!, from, _header, index + _gathered, count);
                _gathered += count;
            }

            return _gathered >= size;
        }

        private int Take(int wanted)
        {
            int count = wanted < _end - _next ? wanted : _end - _next;
            _next += count;
            _position += count;
            return count;
        }
    }
}
