using Firmware.Drivers.Rf430;

namespace Firmware.Core.Content
{
    /// <summary>
    /// Puts a reader's Update Binary commands together. Readers send NLEN first, last or both, alone or joined to data,
    /// so the one rule is that a message is complete when NLEN is not 0 and all its bytes have arrived.
    /// </summary>
    internal sealed class IncomingMessage
    {
        private const int NlenSize = 2;

        // A shorter block is over too soon to hide a flash erase behind it.
        private const int ShortBlock = 100;

        private readonly MessageRouter _router;
        private readonly int _capacity;
        private int _nlen;
        private int _received;
        private int _longestBlock;
        private int _firstRecordEnd;
        private bool _nlenJustWritten;
        private bool _mayBePadded;
        private bool _selectedSinceData;

        public IncomingMessage(MessageRouter router, int capacity)
        {
            _router = router;
            _capacity = capacity;
        }

        /// <summary>Takes a write to the NDEF file. Anything but success drops the message.</summary>
        public StatusWord Write(int position, byte[] data, int offset, int count, bool acknowledged)
        {
            int nlenBytes = position >= NlenSize ? 0 : count < NlenSize - position ? count : NlenSize - position;
            StatusWord status = position + count > NlenSize + _capacity ? StatusWord.WrongOffset : StatusWord.Success;
            if (status == StatusWord.Success && nlenBytes > 0)
            {
                status = TakeNlen(position, data, offset, nlenBytes, isAlone: nlenBytes == count);
            }

            if (status == StatusWord.Success && nlenBytes < count)
            {
                bool isFullBlock = acknowledged && count >= _longestBlock;
                _longestBlock = count > _longestBlock ? count : _longestBlock;
                status = TakeData(position + nlenBytes - NlenSize, data, offset + nlenBytes, count - nlenBytes, isFullBlock);
            }

            if (status != StatusWord.Success)
            {
                Drop();
            }
            else if (_nlen != 0 && (_received == _nlen || (_received > _nlen && _mayBePadded)))
            {
                status = _router.Complete(_nlen);
                Drop();
            }

            return status;
        }

        /// <summary>A Select does not end a write, since neard checks presence with one, but a new write may follow it.</summary>
        public void NoteSelect() => _selectedSinceData = true;

        public void Drop()
        {
            DropData();
            _nlen = 0;
        }

        private void DropData()
        {
            _router.Abandon();
            _received = _longestBlock = _firstRecordEnd = 0;
        }

        private StatusWord TakeNlen(int position, byte[] data, int offset, int count, bool isAlone)
        {
            bool isWhole = count == NlenSize;
            if (isWhole && _nlen != 0 && _received < _nlen)
            {
                // The message that the last NLEN announced was left unfinished, so this one opens another.
                DropData();
            }

            _nlen = isWhole ? (data[offset] << 8) | data[offset + 1]
                : position == 0 ? (data[offset] << 8) | (_nlen & 0xFF)
                : (_nlen & 0xFF00) | data[offset];
            _nlenJustWritten = true;

            // Half an NLEN, or a lone one that does not follow its data, may not be the final one: then the length must match exactly.
            _mayBePadded = isWhole && !(isAlone && (_selectedSinceData || _received == 0));
            return _nlen > _capacity ? StatusWord.WrongData : StatusWord.Success;
        }

        private StatusWord TakeData(int position, byte[] data, int offset, int count, bool isFullBlock)
        {
            if (position == 0 && _nlenJustWritten)
            {
                DropData();
            }

            _nlenJustWritten = _selectedSinceData = false;
            if (position > _received)
            {
                return StatusWord.WrongOffset;
            }

            if (position == 0)
            {
                _firstRecordEnd = RecordEnd(data, offset, count);
            }

            _received = position + count > _received ? position + count : _received;

            // With no hint of the end, a full block is taken to have more behind it.
            int remaining = (_nlen != 0 ? _nlen : _firstRecordEnd) - _received;
            int blocksToCome = !isFullBlock ? 0 : remaining < 0 ? int.MaxValue : (remaining - ShortBlock) / count;
            return _router.Append(position, data, offset, count, blocksToCome);
        }

        // Where NLEN comes last, the first record's header is the only hint of where the message ends. 0 if there is none.
        private static int RecordEnd(byte[] data, int offset, int count)
        {
            const int HeaderSize = 7;
            const int ShortRecord = 0x10;
            const int HasId = 0x08;
            return count < HeaderSize || (data[offset] & ShortRecord) != 0 ? 0
                : ((data[offset] & HasId) != 0 ? HeaderSize + data[offset + 6] : HeaderSize - 1)
                    + data[offset + 1] + ((data[offset + 4] << 8) | data[offset + 5]);
        }
    }
}
