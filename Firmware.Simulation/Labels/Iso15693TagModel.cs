using System;

namespace Firmware.Simulation.Labels
{
    /// <summary>An ISO 15693 tag that knows Inventory, with one slot or 16, masks and AFI, and Stay Quiet.</summary>
    internal sealed class Iso15693TagModel : TagModel
    {
        private const int UidLength = 8;
        private const int RateFlags = 0x03;
        private const int HighRateOneSubcarrier = 0x02;
        private const int InventoryFlag = 0x04;
        private const int AfiFlag = 0x10;
        private const int OneSlotFlag = 0x20;
        private const byte Inventory = 0x01;
        private const byte StayQuiet = 0x02;
        private const int NotInRound = -1;

        private int _slotsToWait = NotInRound;

        /// <summary>Makes a tag whose <paramref name="uid"/> starts with the least significant byte, and so ends with E0.</summary>
        public Iso15693TagModel(World world, byte[] uid)
            : base(world, AirProtocol.Iso15693, uid)
        {
            if (uid.Length != UidLength)
            {
                throw new ArgumentException("A UID has 8 bytes.");
            }
        }

        public byte Dsfid { get; set; }

        public byte Afi { get; set; }

        public bool IsQuiet { get; private set; }

        internal override void PowerDown()
        {
            base.PowerDown();
            IsQuiet = false;
            _slotsToWait = NotInRound;
        }

        internal override AirFrame? Answer(AirFrame command)
        {
            bool nextSlot = command.BitCount == 0 && !command.IsDamaged;
            _slotsToWait = !nextSlot ? Execute(command) : _slotsToWait > 0 ? _slotsToWait - 1 : NotInRound;
            if (_slotsToWait != 0)
            {
                return null;
            }

            byte[] answer = new byte[2 + UidLength];
            answer[1] = Dsfid;
            Uid.CopyTo(answer, 2);
            return AirCrc.Iso15693.Append(answer);
        }

        // Returns the slot in which to answer.
        private int Execute(AirFrame command)
        {
            byte[] data = command.Data;
            if (!AirCrc.Iso15693.Matches(command) || (data[0] & RateFlags) != HighRateOneSubcarrier)
            {
                Violate("bad CRC or rate flags");
                return NotInRound;
            }

            if ((data[0] & InventoryFlag) != 0)
            {
                return data[1] == Inventory && !IsQuiet ? FindSlot(command) : NotInRound;
            }

            IsQuiet |= data[1] == StayQuiet && data.Length == 4 + UidLength && StartsUid(command, 2, UidLength * 8);
            return NotInRound;
        }

        private int FindSlot(AirFrame command)
        {
            byte[] data = command.Data;
            int slotBits = (data[0] & OneSlotFlag) != 0 ? 0 : 4;
            int afi = (data[0] & AfiFlag) != 0 ? data[2] : 0;
            int maskAt = (data[0] & AfiFlag) != 0 ? 4 : 3;
            int maskBits = data[maskAt - 1];
            if (maskBits + slotBits > UidLength * 8 || data.Length != maskAt + ((maskBits + 7) / 8) + 2)
            {
                Violate("bad mask length");
                return NotInRound;
            }

            // A zero half of the AFI stands for every family or sub-family.
            int afiMask = ((afi & 0xF0) != 0 ? 0xF0 : 0) | ((afi & 0x0F) != 0 ? 0xFF : 0);
            if ((Afi & afiMask) != afi || !StartsUid(command, maskAt, maskBits))
            {
                return NotInRound;
            }

            AirFrame uid = new(Uid);
            int slot = 0;
            for (int i = 0; i < slotBits; i++)
            {
                slot |= uid.Bit(maskBits + i) << i;
            }

            return slot;
        }

        private bool StartsUid(AirFrame command, int offset, int bits) => command.Repeats(new AirFrame(Uid), offset, bits);
    }
}
