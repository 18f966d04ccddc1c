using Firmware.Ndef.Bytes;

namespace Firmware.Ndef
{
    /// <summary>Walks a message that fills the rest of a record's payload. Offsets in errors count from that payload.</summary>
    internal sealed class InnerMessage
    {
        private readonly NdefReader _reader = new();
        private readonly int _offset;
        private readonly int _depth;
        private readonly bool _isEmpty;

        /// <summary>Opens the payload of a record that lies inside <paramref name="depth"/> others.</summary>
        public InnerMessage(byte[] payload, int offset, int depth)
        {
            if (depth >= NdefMessage.MaxNesting)
            {
                throw new NdefException("nested message", offset, "more than " + NdefMessage.MaxNesting.ToString() + " levels deep");
            }

            _reader.Reset(payload, offset, payload.Length - offset);
            _offset = offset;
            _depth = depth + 1;
            _isEmpty = offset == payload.Length;
        }

        /// <summary>Returns the next record, or null at the end.</summary>
        public NdefRecord? Next()
        {
            NdefException? error;
            try
            {
                if (_isEmpty || _reader.Read())
                {
                    return _isEmpty ? null : _reader.ToRecord(_depth);
                }

                error = _reader.GetError();
            }
            catch (NdefException inRecord)
            {
                error = inRecord;
            }

            return error == null ? null : throw error.At(_offset + error.Offset);
        }

        /// <summary>Tells whether the latest record has a type that is local to the enclosing one.</summary>
        public bool Is(string localType) => _reader.Is(NdefTnf.WellKnown, localType);

        /// <summary>Opens the payload of the latest record.</summary>
        public FieldReader FieldsOf(NdefRecord record) => new(record.Payload, 0, record.Payload.Length, -(_offset + _reader.PositionOf(0)));
    }
}
