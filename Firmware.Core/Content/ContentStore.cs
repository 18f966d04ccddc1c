using System;
using Firmware.Drivers.Ports;
using Firmware.Drivers.Storage;

namespace Firmware.Core.Content
{
    /// <summary>The stored message, and the one on its way to replace it. docs/rf430cl331h.md gives the format.</summary>
    /// <remarks>
    /// Power loss is safe because a new message goes to the slot that the record does not name, and the record moves to
    /// that slot only after it has been closed. No call here pauses more than once unless it has fallen behind.
    /// </remarks>
    internal sealed class ContentStore
    {
        public const int BufferSize = 2048;

        // Half the buffer stays free for the blocks that arrive while a pause is not safe.
        private const int FlushThreshold = BufferSize / 2;
        private const byte FormatVersion = 1;
        private const int NoSlot = -1;

        private readonly IStorageFile[] _slots;
        private readonly MirroredRecord _record;
        private readonly byte[] _placeholder;

        // The end of the newest message, from position _flushed on.
        private readonly byte[] _buffer = new byte[BufferSize];
        private int _buffered;
        private int _flushed;
        private bool _hasOpenedSlot;

        private int _slot = NoSlot;
        private int _durableSlot = NoSlot;
        private int _durableLength;
        private bool _servesPlaceholder = true;
        private Chore _chore;

        // The record could not be read, so either slot may hold the message: neither is touched until the next boot.
        private bool _isSpareUnknown;

        /// <param name="placeholder">The message that is served until one has been stored.</param>
        public ContentStore(IStorage storage, byte[] placeholder)
        {
            _slots = new[] { storage.GetFile("content.0"), storage.GetFile("content.1") };
            _record = new MirroredRecord(storage, "content", FormatVersion, 3);
            _placeholder = placeholder;
            Length = _durableLength = placeholder.Length;
        }

        private enum Chore
        {
            None,
            FlushTail,
            CloseSlot,
            SaveRecord,
            DeleteSpare,
        }

        public int Length { get; private set; }

        /// <summary>Gets a value indicating whether <see cref="DoChore"/> has something to do.</summary>
        public bool HasChores => _chore != Chore.None;

        /// <summary>Gets a value indicating whether the message being served would survive a power cut.</summary>
        public bool IsDurable => _slot == _durableSlot;

        /// <summary>Gets how many messages have become durable.</summary>
        public int Commits { get; private set; }

        /// <summary>Gets how many times storage failed a commit, which brings the previous message back.</summary>
        public int Reverts { get; private set; }

        private int SpareSlot => _durableSlot == 0 ? 1 : 0;

        /// <summary>Finds the stored message. False if the record is unreadable, or names one that is not all there.</summary>
        public bool Load()
        {
            if (!_record.Load())
            {
                _isSpareUnknown = _record.HadReadFailure;
                return !_isSpareUnknown;
            }

            int slot = _record.Payload[0] & 1;
            int length = LittleEndian.ReadUInt16(_record.Payload, 1);

            // Even a damaged slot stays the durable one, so that nothing is written where the record points.
            _slot = _durableSlot = slot;
            bool whole = length > 0 && _slots[slot].Open(OpenMode.Read) && _slots[slot].Length >= length;
            Length = _durableLength = whole ? length : _placeholder.Length;
            _servesPlaceholder = !whole;
            return whole;
        }

        /// <summary>Reads bytes that lie within <see cref="Length"/>.</summary>
        public bool Read(int position, byte[] data, int offset, int count)
        {
            if (IsDurable && _servesPlaceholder)
            {
                Array.Copy(_placeholder, position, data, offset, count);
                return true;
            }

            int inFile = _chore == Chore.FlushTail ? PartInFile(position, count) : count;
            if (inFile < count)
            {
                Array.Copy(_buffer, position + inFile - _flushed, data, offset + inFile, count - inFile);
            }

            IStorageFile file = _slots[_slot];
            return inFile == 0 || ((file.IsOpen || file.Open(OpenMode.Read)) && file.Read(position, data, offset, inFile));
        }

        /// <summary>Starts a new message, dropping any that was not completed.</summary>
        public void Begin()
        {
            Abandon();
            if (_chore == Chore.FlushTail)
            {
                DoChore();
            }

            _buffered = _flushed = 0;
        }

        /// <summary>Adds to the new message, or overwrites part of it. It must leave no gap.</summary>
        public bool Write(int position, byte[] data, int offset, int count)
        {
            if (position + count > _flushed + BufferSize && !Flush())
            {
                return false;
            }

            int inFile = PartInFile(position, count);
            if (inFile < count)
            {
                Array.Copy(data, offset + inFile, _buffer, position + inFile - _flushed, count - inFile);
                _buffered = position + count - _flushed > _buffered ? position + count - _flushed : _buffered;
            }

            return inFile == 0 || _slots[SpareSlot].Write(position, data, offset, inFile);
        }

        /// <summary>Uses a moment in which one pause does no harm. False if the new message cannot be stored.</summary>
        public bool Pause()
        {
            if (HasChores)
            {
                DoChore();
                return true;
            }

            return _buffered < FlushThreshold || Flush();
        }

        /// <summary>Serves the new message from now on. The chores that follow make it durable.</summary>
        public void Complete(int length)
        {
            // A predecessor that the record has not begun to name is simply replaced.
            while (_chore == Chore.SaveRecord)
            {
                DoChore();
            }

            _slot = SpareSlot;
            Length = length;
            _chore = Chore.FlushTail;
        }

        public void Abandon()
        {
            if (_hasOpenedSlot && _chore == Chore.None)
            {
                _hasOpenedSlot = false;
                _chore = Chore.DeleteSpare;
            }
        }

        /// <summary>Takes one step of a commit, or of tidying up.</summary>
        public void DoChore()
        {
            switch (_chore)
            {
                case Chore.FlushTail:
                    Proceed(WriteBuffer(), Chore.CloseSlot);
                    _hasOpenedSlot = false;
                    break;
                case Chore.CloseSlot:
                    Proceed(_slots[_slot].Close() && BeginRecord(), Chore.SaveRecord);
                    break;
                case Chore.SaveRecord:
                    ContinueRecord();
                    break;
                case Chore.DeleteSpare:
                    if (!_isSpareUnknown)
                    {
                        _slots[SpareSlot].Delete();
                    }

                    _chore = Chore.None;
                    break;
            }
        }

        public void FinishChores()
        {
            while (HasChores)
            {
                DoChore();
            }
        }

        private int PartInFile(int position, int count) => position >= _flushed ? 0 : count < _flushed - position ? count : _flushed - position;

        // The spare slot is free only once the last commit is over.
        private bool Flush()
        {
            FinishChores();
            return WriteBuffer();
        }

        private bool WriteBuffer()
        {
            if (_isSpareUnknown)
            {
                return false;
            }

            IStorageFile file = _slots[SpareSlot];
            bool isOpen = _hasOpenedSlot || file.Open(OpenMode.Replace);
            _hasOpenedSlot = true;
            if (!isOpen || (_buffered > 0 && !file.Write(_flushed, _buffer, 0, _buffered)))
            {
                return false;
            }

            _flushed += _buffered;
            _buffered = 0;
            return true;
        }

        private bool BeginRecord()
        {
            _record.Payload[0] = (byte)_slot;
            LittleEndian.WriteUInt16(_record.Payload, 1, Length);
            _record.BeginSave();
            return _record.IsSaving;
        }

        private void ContinueRecord()
        {
            _record.ContinueSave();
            if (_record.IsDurable && !IsDurable)
            {
                _durableSlot = _slot;
                _durableLength = Length;
                _servesPlaceholder = false;
                Commits++;
            }

            if (!_record.IsSaving)
            {
                Proceed(IsDurable, Chore.DeleteSpare);
            }
        }

        private void Proceed(bool succeeded, Chore next)
        {
            _chore = succeeded ? next : Chore.DeleteSpare;
            if (!succeeded)
            {
                _slot = _durableSlot;
                Length = _durableLength;
                Reverts++;
            }
        }
    }
}
