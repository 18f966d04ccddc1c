using System;

namespace Firmware.Simulation.Labels
{
    /// <summary>The data bits of a frame on air, CRC included, packed from the least significant bit of the first byte.</summary>
    internal sealed class AirFrame
    {
        public const int NoCollision = -1;

        public AirFrame(byte[] data)
            : this(data, data.Length * 8)
        {
        }

        public AirFrame(byte[] data, int bitCount)
        {
            Data = data;
            BitCount = bitCount;
        }

        public byte[] Data { get; }

        public int BitCount { get; }

        /// <summary>Gets or sets the bit of a byte at which the frame starts: an anticollision answer may complete a byte.</summary>
        public int Alignment { get; set; }

        /// <summary>Gets or sets a value indicating whether noise hit the frame where parity or line coding shows it.</summary>
        public bool IsDamaged { get; set; }

        /// <summary>Gets the first bit on which the senders disagreed.</summary>
        public int CollisionAt { get; private set; } = NoCollision;

        /// <summary>Gets or sets the time that the tag spends programming before it sends this answer.</summary>
        public long ProgrammingTime { get; set; }

        /// <summary>Converts periods of the 13.56 MHz carrier to nanoseconds.</summary>
        public static long Cycles(long count) => count * 100_000 / 1356;

        public int Bit(int index) => (Data[index / 8] >> (index % 8)) & 1;

        /// <summary>Tells whether the first <paramref name="bits"/> of <paramref name="other"/> stand here from byte <paramref name="offset"/>.</summary>
        public bool Repeats(AirFrame other, int offset, int bits)
        {
            int same = 0;
            while (same < bits && Bit((offset * 8) + same) == other.Bit(same))
            {
                same++;
            }

            return same == bits;
        }

        /// <summary>Returns the bytes before the last two.</summary>
        public byte[] WithoutCrc()
        {
            byte[] payload = new byte[Data.Length - 2];
            Array.Copy(Data, payload, payload.Length);
            return payload;
        }

        /// <summary>Returns the frame with its middle bit flipped. One under a byte long has no parity to show it.</summary>
        public AirFrame Corrupted()
        {
            AirFrame frame = Overlaid(this);
            if (BitCount > 0)
            {
                frame.Data[BitCount / 16] ^= (byte)(1 << (BitCount / 2 % 8));
            }

            frame.IsDamaged = BitCount == 0 || BitCount >= 8;
            return frame;
        }

        /// <summary>Returns what a reader hears when both frames start together.</summary>
        public AirFrame Overlaid(AirFrame other)
        {
            if (other.BitCount > BitCount)
            {
                return other.Overlaid(this);
            }

            AirFrame sum = new(new byte[Data.Length], BitCount) { Alignment = Alignment };
            Data.CopyTo(sum.Data, 0);
            for (int i = other.BitCount - 1; i >= 0; i--)
            {
                sum.Data[i / 8] |= (byte)(other.Bit(i) << (i % 8));
                if (Bit(i) != other.Bit(i) || i == CollisionAt || i == other.CollisionAt)
                {
                    sum.CollisionAt = i;
                }
            }

            sum.CollisionAt = sum.CollisionAt == NoCollision ? CollisionAt : sum.CollisionAt;
            return sum;
        }
    }
}
