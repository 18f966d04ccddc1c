using System;

namespace Firmware.Simulation.Rf430
{
    /// <summary>The 3000-byte buffer, and which run of the selected file it caches (5.9.2.2, 5.9.3.1).</summary>
    internal sealed class Rf430Buffer
    {
        private int _fileOffsetOfStart;
        private int _firstUnsent;
        private int _lowestWritten;
        private int _highestWritten;
        private int _bytesWritten;

        public byte[] Memory { get; } = new byte[Rf430Map.BufferSize];

        /// <summary>Gets the index after the last cached byte, where the host appends.</summary>
        public int End { get; private set; }

        public int FileOffsetOfEnd => _fileOffsetOfStart + End;

        public int Unsent => End - _firstUnsent;

        /// <summary>Empties the cache, which then begins at <paramref name="fileOffset"/>.</summary>
        public void Discard(int fileOffset = 0)
        {
            _fileOffsetOfStart = fileOffset;
            _firstUnsent = End = 0;
        }

        /// <summary>Moves to a read's first byte, and returns the number of its bytes that the host must supply.</summary>
        public int Seek(int fileOffset, int length, Rf430Readings readings)
        {
            int index = fileOffset - _fileOffsetOfStart;
            if (index < (readings.SentBytesStayCached ? 0 : _firstUnsent) || index > End)
            {
                Discard(fileOffset);
                return length;
            }

            _firstUnsent = index;
            bool hit = length <= Unsent;
            if (hit ? readings.ShiftsOnCacheHit : !readings.ShiftsOnlyWhenFull || index + length > Memory.Length)
            {
                Array.Copy(Memory, index, Memory, 0, Unsent);
                _fileOffsetOfStart = fileOffset;
                _firstUnsent = 0;
                End -= index;
            }

            return hit ? 0 : length - Unsent;
        }

        /// <summary>Returns the next <paramref name="count"/> bytes, with room after them for a status word.</summary>
        public byte[] Take(int count)
        {
            byte[] response = new byte[count + 2];
            Array.Copy(Memory, _firstUnsent, response, 0, count);
            _firstUnsent += count < Unsent ? count : Unsent;
            return response;
        }

        public void Append(int count) => End = End + count < Memory.Length ? End + count : Memory.Length;

        /// <summary>Stores the host's bytes. Returns false if they changed any that wait to be sent.</summary>
        public bool Write(int index, byte[] data, int offset, int count)
        {
            bool harmless = true;
            for (int i = index > _firstUnsent ? index : _firstUnsent; i < End && i < index + count; i++)
            {
                harmless &= Memory[i] == data[offset + i - index];
            }

            Array.Copy(data, offset, Memory, index, count);
            _lowestWritten = index < _lowestWritten ? index : _lowestWritten;
            _highestWritten = index + count > _highestWritten ? index + count : _highestWritten;
            _bytesWritten += count;
            return harmless;
        }

        /// <summary>Starts the tally that <see cref="WasWritten"/> consults.</summary>
        public void ForgetWrites()
        {
            _lowestWritten = Memory.Length;
            _highestWritten = _bytesWritten = 0;
        }

        public bool WasWritten(int index, int count) =>
            count == 0 || (_lowestWritten <= index && _highestWritten >= index + count && _bytesWritten >= count);
    }
}
