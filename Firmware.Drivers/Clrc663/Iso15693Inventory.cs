using System;

namespace Firmware.Drivers.Clrc663
{
    /// <summary>Lists the ISO 15693 tags in the field: a round of 16 slots, and a further round for each slot in which tags collided.</summary>
    public sealed class Iso15693Inventory : RfProcedure
    {
        private const int UidLength = 8;
        private const byte HighRateInventoryOf16 = 0x06;
        private const byte InventoryCommand = 0x01;
        private const int MaskAt = 3;
        private const int Slots = 16;

        // A round at depth n fixes the lowest n nibbles of the UID.
        private const int Depths = 2 * UidLength;

        // An answer starts after 324 us, and its first four bits are in 300 us later.
        private const int SlotMicroseconds = 1_000;

        private readonly byte[] _request = new byte[MaskAt + UidLength];
        private readonly int[] _collidedSlots = new int[Depths];
        private readonly byte[] _uids;
        private int _depth;
        private int _slot;
        private int _roundsLeft;
        private bool _missedSome;

        /// <summary>Uses a reader that has loaded <see cref="Clrc663Protocol.Iso15693"/>, with room for 1 to 1,024 tags.</summary>
        public Iso15693Inventory(Clrc663Reader reader, int capacity = 32)
            : base(reader)
        {
            _uids = capacity is >= 1 and <= 1024 ? new byte[capacity * UidLength] : throw new ArgumentOutOfRangeException(nameof(capacity));
        }

        /// <summary>Gets the number of tags found.</summary>
        public int Count { get; private set; }

        /// <summary>Returns a tag's UID in the order in which it is sent, which ends with 0xE0.</summary>
        public byte[] GetUid(int index)
        {
            if (index < 0 || index >= Count)
            {
                throw new ArgumentOutOfRangeException(nameof(index));
            }

            byte[] uid = new byte[UidLength];
            Array.Copy(_uids, index * UidLength, uid, 0, UidLength);
            return uid;
        }

        /// <summary>Takes the inventory. <see cref="RfStatus.Collision"/> means that it is incomplete: too many tags, or too much noise.</summary>
        [HotPath]
        public RfStatus Run()
        {
            Begin();
            return Wait();
        }

        /// <summary>Starts <see cref="Run"/>.</summary>
        [HotPath]
        public void Begin()
        {
            Count = 0;
            _missedSome = false;

            // Every further round has two tags or more under its mask, so a depth has at most half as many rounds as there are tags.
            _roundsLeft = Depths * (((_uids.Length / UidLength) + 1) / 2);
            StartRound(0);
        }

        private protected override RfStatus Continue(RfStatus exchange)
        {
            if (exchange == RfStatus.Ok && Reader.AnswerLength == 2 + UidLength)
            {
                if (Count * UidLength == _uids.Length)
                {
                    return RfStatus.Collision;
                }

                Array.Copy(Reader.Answer, 2, _uids, Count++ * UidLength, UidLength);
            }
            else if (exchange != RfStatus.Timeout)
            {
                // A spoilt answer is asked for again in the same way as a collision.
                _collidedSlots[_depth] |= 1 << _slot;
            }

            return ++_slot < Slots ? Send(_request, 0, Framing.Crc, SlotMicroseconds) : NextRound();
        }

        private RfStatus NextRound()
        {
            if (_depth == Depths - 1)
            {
                _missedSome |= _collidedSlots[_depth--] != 0;
            }

            while (_depth >= 0 && _collidedSlots[_depth] == 0)
            {
                _depth--;
            }

            if (_depth < 0 || _roundsLeft-- == 0)
            {
                return _depth < 0 && !_missedSome ? RfStatus.Ok : RfStatus.Collision;
            }

            int slot = 0;
            while ((_collidedSlots[_depth] & (1 << slot)) == 0)
            {
                slot++;
            }

            _collidedSlots[_depth] ^= 1 << slot;
            int index = MaskAt + (_depth >> 1);
            _request[index] = (byte)((_depth & 1) == 0 ? slot : (_request[index] & 0x0F) | (slot << 4));
            return StartRound(_depth + 1);
        }

        private RfStatus StartRound(int depth)
        {
            _depth = depth;
            _slot = 0;
            _collidedSlots[depth] = 0;
            _request[0] = HighRateInventoryOf16;
            _request[1] = InventoryCommand;
            _request[2] = (byte)(4 * depth);
            return Send(_request, 8 * (MaskAt + ((depth + 1) >> 1)), Framing.Crc, SlotMicroseconds);
        }
    }
}
