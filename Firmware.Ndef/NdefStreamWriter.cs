namespace Firmware.Ndef
{
    /// <summary>Takes the next bytes of a message, which are valid during the call only. Returns false to stop the writer.</summary>
    public delegate bool NdefSink(byte[] data, int offset, int count);

    /// <summary>
    /// Writes a message piece by piece to a sink. For each record call <see cref="BeginRecord"/>, <see cref="Write"/> as often as
    /// needed, and <see cref="EndRecord"/>.
    /// </summary>
    public sealed class NdefStreamWriter : NdefCodec
    {
        /// <summary>The payload length of a record whose size is not known ahead. Each piece then becomes a chunk.</summary>
        public const int UnknownLength = -1;

        private readonly byte[] _header = new byte[RecordHeader.MaxSize];
        private readonly NdefSink _sink;
        private bool _inRecord;
        private bool _isLast;
        private int _payloadLeft;

        /// <summary>Makes a writer that is ready for its first message.</summary>
        public NdefStreamWriter(NdefSink sink) => _sink = sink;

        /// <summary>Gets the number of bytes that the sink has taken.</summary>
        public int Length { get; private set; }

        /// <summary>Starts a new message.</summary>
        [HotPath]
        public void Reset()
        {
            ClearFault();
            _inRecord = false;
            _isLast = false;
            Length = 0;
        }

        /// <summary>Starts a record. Its header goes out at once, so it must say whether the record ends the message.</summary>
        [HotPath]
        public bool BeginRecord(NdefTnf tnf, byte[]? type, byte[]? id, int payloadLength, bool isLast)
        {
            Fault fault = _inRecord || _isLast ? Fault.CallOrder
                : payloadLength < UnknownLength ? Fault.PayloadMismatch
                : RecordHeader.Check(tnf, type, id, payloadLength != 0);
            if (fault != Fault.None)
            {
                return Fail(fault, Length);
            }

            _inRecord = true;
            _isLast = isLast;
            _payloadLeft = payloadLength;
            int flags = (int)tnf | (Length == 0 ? RecordHeader.MessageBegin : 0);
            return payloadLength == UnknownLength
                ? SendHeader(flags | RecordHeader.ChunkFollows, type, id, 0)
                : SendHeader(flags | EndFlag(), type, id, payloadLength);
        }

        /// <summary>Writes the next piece of the payload.</summary>
        [HotPath]
        public bool Write(byte[] data, int offset, int count)
        {
            if (!CheckInRecord() || !CheckRange(data, offset, count, Length))
            {
                return false;
            }

            if (_payloadLeft == UnknownLength)
            {
                return count == 0 || (SendHeader(RecordHeader.LaterChunk | RecordHeader.ChunkFollows, null, null, count) && Send(data, offset, count));
            }

            if (count > _payloadLeft)
            {
                return Fail(Fault.PayloadMismatch, Length);
            }

            _payloadLeft -= count;
            return count == 0 || Send(data, offset, count);
        }

        /// <summary>Ends the record. Returns false if any call has failed, or if the payload is shorter than announced.</summary>
        [HotPath]
        public bool EndRecord()
        {
            if (!CheckInRecord())
            {
                return false;
            }

            _inRecord = false;
            return _payloadLeft == UnknownLength
                ? SendHeader(RecordHeader.LaterChunk | EndFlag(), null, null, 0)
                : _payloadLeft == 0 || Fail(Fault.PayloadMismatch, Length);
        }

        private int EndFlag() => _isLast ? RecordHeader.MessageEnd : 0;

        private bool CheckInRecord() => !Failed && (_inRecord || Fail(Fault.CallOrder, Length));

        private bool SendHeader(int flags, byte[]? type, byte[]? id, int payloadLength) =>
            Send(_header, 0, RecordHeader.Write(_header, 0, flags, type, id, payloadLength));

        private bool Send(byte[] data, int offset, int count)
        {
            if (count > int.MaxValue - Length)
            {
                return Fail(Fault.PayloadTooLong, Length);
            }

            if (Failed || !_sink(data, offset, count))
            {
                return Fail(Fault.SinkRefused, Length);
            }

            Length += count;
            return true;
        }
    }
}
