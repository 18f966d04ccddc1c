using System;

namespace Firmware.Simulation.Storage
{
    /// <summary>One simulated file: what is durable, and what has been written since.</summary>
    internal sealed class FlashEntry
    {
        private byte[] _bytes;
        private int _lastWriteStart;
        private int _lastWriteEnd;

        public FlashEntry(string name, byte[] content)
        {
            Name = name;
            Durable = content;
            _bytes = content;
            Length = content.Length;
        }

        public string Name { get; }

        public byte[] Durable { get; private set; }

        public int Length { get; private set; }

        public bool IsChanged => !ReferenceEquals(_bytes, Durable);

        public bool IsOpen { get; set; }

        public void Read(int position, byte[] data, int offset, int count) => Array.Copy(_bytes, position, data, offset, count);

        public void Truncate()
        {
            _bytes = new byte[0];
            Length = 0;
            _lastWriteStart = _lastWriteEnd = 0;
        }

        public void Write(int position, byte[] data, int offset, int count)
        {
            int end = position + count;
            if (!IsChanged || end > _bytes.Length)
            {
                int needed = end > Length ? end : Length;
                _bytes = Resized(needed + (needed / 4));
            }

            Array.Copy(data, offset, _bytes, position, count);
            Length = end > Length ? end : Length;
            _lastWriteStart = position;
            _lastWriteEnd = end;
        }

        public void MakeDurable() => Durable = _bytes = Resized(Length);

        public void LosePower(PowerLoss loss)
        {
            if (loss == PowerLoss.Lost)
            {
                _bytes = Durable;
                Length = Durable.Length;
                return;
            }

            for (int i = (_lastWriteStart + _lastWriteEnd) / 2; loss == PowerLoss.Torn && i < _lastWriteEnd; i++)
            {
                _bytes[i] ^= (byte)(i | 1);
            }

            MakeDurable();
        }

        private byte[] Resized(int capacity)
        {
            byte[] bytes = new byte[capacity];
            Array.Copy(_bytes, 0, bytes, 0, Length);
            return bytes;
        }
    }
}
