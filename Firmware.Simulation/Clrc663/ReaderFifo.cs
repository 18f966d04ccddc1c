using System;

namespace Firmware.Simulation.Clrc663
{
    /// <summary>The CLRC663's buffer between host and air.</summary>
    internal sealed class ReaderFifo
    {
        private readonly byte[] _bytes = new byte[512];

        public int Length { get; private set; }

        public void Flush() => Length = 0;

        public void Add(byte value) => _bytes[Length++] = value;

        public byte[] Take(int count)
        {
            byte[] taken = new byte[count];
            Array.Copy(_bytes, taken, count);
            Length -= count;
            Array.Copy(_bytes, count, _bytes, 0, Length);
            return taken;
        }
    }
}
