namespace Firmware.Simulation
{
    /// <summary>Xorshift numbers that are the same on a board and a desktop, which those of <c>System.Random</c> are not.</summary>
    internal sealed class SeededRandom
    {
        private uint _state;

        public SeededRandom(int seed) => _state = ((uint)seed * 2654435761u) | 1u;

        /// <summary>Returns a number from 0 up to but excluding <paramref name="limit"/>.</summary>
        public int Next(int limit)
        {
            _state ^= _state << 13;
            _state ^= _state >> 17;
            _state ^= _state << 5;
            return (int)((_state >> 1) % (uint)limit);
        }

        public byte[] Bytes(int count)
        {
            byte[] data = new byte[count];
            for (int i = 0; i < count; i++)
            {
                data[i] = (byte)Next(256);
            }

            return data;
        }
    }
}
