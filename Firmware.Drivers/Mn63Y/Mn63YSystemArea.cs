using System;
using Firmware.Drivers.Storage;
using Firmware.Ndef.Bytes;

namespace Firmware.Drivers.Mn63Y
{
    /// <summary>
    /// The parameters of the system area (section 3.3.1), named as in the datasheet. A new one holds the factory defaults.
    /// A setter throws <see cref="ArgumentOutOfRangeException"/> for a value that the datasheet does not allow.
    /// </summary>
    public sealed class Mn63YSystemArea
    {
        internal const int Address = 0x1E0;
        internal const int Size = 30;

        private const int IdmLength = 8;
        private const int AllUserBlocks = (1 << 27) - 1;

        private const int ScAt = 0x00;
        private const int IdmAt = 0x02;
        private const int PmmAt = 0x0A;
        private const int AfiAt = 0x0C;
        private const int FwiAt = 0x0D;
        private const int Hw1At = 0x0E;
        private const int RorfAt = 0x10;
        private const int RosiAt = 0x14;
        private const int SecurityAt = 0x18;
        private const int TnprmAt = 0x1C;

        // Table 3-12 prints TNPRM's address; the memory map in figure 3-2 has HW2 after it.
        private const int Hw2At = 0x1D;

        /// <summary>Makes the factory defaults.</summary>
        public Mn63YSystemArea()
        {
            Sc = 0xAAFF;
            SetIdm(new byte[] { 0x02, 0xFE, 0, 0, 0, 0, 0, 0 });
            Pmm = 0xFFFF;
            Fwi = 14;
            I2cSlv = Mn63Y1208.DefaultAddress;
            Qwt = 4;
            Awt = 7;
            IntWt = 3;
            ResWt = 3;
        }

        /// <summary>Gets or sets the FeliCa system code. Readers look for a Type 3 NDEF tag under 0x12FC.</summary>
        public int Sc
        {
            get => GetWord(ScAt);
            set => SetWord(ScAt, value);
        }

        /// <summary>Gets or sets FeliCa's response time parameters: for READ in the high byte, for WRITE in the low.</summary>
        public int Pmm
        {
            get => GetWord(PmmAt);
            set => SetWord(PmmAt, value);
        }

        /// <summary>Gets or sets Type B's application family.</summary>
        public byte Afi
        {
            get => Bytes[AfiAt];
            set => Bytes[AfiAt] = value;
        }

        /// <summary>Gets or sets Type B's frame waiting time, 0.302 ms times 2 to this power: 0 to 14.</summary>
        public int Fwi
        {
            get => GetBits(FwiAt, 4, 0xF);
            set => SetBits(FwiAt, 4, 0xF, Check(value, 0, 14));
        }

        /// <summary>Gets or sets the protocols that the chip answers (HW1).</summary>
        public RfType RfType
        {
            get => (RfType)GetBits(Hw1At, 4, 3);
            set => SetBits(Hw1At, 4, 3, Check((int)value, 0, 2));
        }

        /// <summary>Gets or sets a value indicating whether readers see the IDM, rather than zeros (HW1).</summary>
        public bool IdmSel
        {
            get => GetBits(Hw1At, 0, 1) != 0;
            set => SetBits(Hw1At, 0, 1, value ? 1 : 0);
        }

        /// <summary>Gets or sets the I2C address, 0x08 to 0x77: I2C reserves the others (HW1).</summary>
        public int I2cSlv
        {
            get => GetBits(Hw1At + 1, 0, 0x7F);
            set => SetBits(Hw1At + 1, 0, 0x7F, Check(value, 0x08, 0x77));
        }

        /// <summary>Gets or sets the blocks that readers cannot write: bit n is block n, up to 26.</summary>
        public int Rorf
        {
            get => GetBlocks(RorfAt);
            set => SetBlocks(RorfAt, value);
        }

        /// <summary>Gets or sets the blocks that the host cannot write: bit n is block n, up to 26.</summary>
        public int Rosi
        {
            get => GetBlocks(RosiAt);
            set => SetBlocks(RosiAt, value);
        }

        /// <summary>Gets or sets the blocks that readers reach only with encryption: bit n is block n, up to 26.</summary>
        public int Security
        {
            get => GetBlocks(SecurityAt);
            set => SetBlocks(SecurityAt, value);
        }

        /// <summary>Gets or sets the time from NIRQ to QUERY, 1,024 µs (±25%) times 2 to this power: 0 to 8 (TNPRM).</summary>
        public int Qwt
        {
            get => GetBits(TnprmAt, 4, 0xF);
            set => SetBits(TnprmAt, 4, 0xF, Check(value, 0, 8));
        }

        /// <summary>Gets or sets the time from QUERY to ANSWER, 1,024 µs (±25%) times 2 to this power: 0 to 12 (TNPRM).</summary>
        public int Awt
        {
            get => GetBits(TnprmAt, 0, 0xF);
            set => SetBits(TnprmAt, 0, 0xF, Check(value, 0, 12));
        }

        /// <summary>Gets or sets the longest gap between I2C bytes, 942 µs (±25%) times 2 to this power: 0 to 3 (HW2).</summary>
        public int IntWt
        {
            get => GetBits(Hw2At, 6, 3);
            set => SetBits(Hw2At, 6, 3, Check(value, 0, 3));
        }

        /// <summary>Gets or sets the time from NIRQ to reading a response, 1.88 ms (±25%) times 2 to this power: 0 to 3 (HW2).</summary>
        public int ResWt
        {
            get => GetBits(Hw2At, 4, 3);
            set => SetBits(Hw2At, 4, 3, Check(value, 0, 3));
        }

        /// <summary>Gets or sets what raises RFCMD_IRQ (IRQSEL in HW2).</summary>
        public RfCommandInterrupt IrqSelRfCommand
        {
            get => (RfCommandInterrupt)GetBits(Hw2At, 1, 3);
            set => SetBits(Hw2At, 1, 3, value == RfCommandInterrupt.None ? 0 : Check((int)value, 2, 3));
        }

        /// <summary>Gets or sets a value indicating whether a reader's field raises RFDET_IRQ (IRQSEL in HW2).</summary>
        public bool IrqSelRfDetect
        {
            get => GetBits(Hw2At, 0, 1) != 0;
            set => SetBits(Hw2At, 0, 1, value ? 1 : 0);
        }

        internal byte[] Bytes { get; } = new byte[Size];

        /// <summary>Returns FeliCa's 8-byte identifier, whose last four bytes are also Type B's PUPI.</summary>
        public byte[] GetIdm()
        {
            byte[] idm = new byte[IdmLength];
            Array.Copy(Bytes, IdmAt, idm, 0, IdmLength);
            return idm;
        }

        /// <summary>Sets the 8-byte identifier. Readers see it only with <see cref="IdmSel"/>.</summary>
        public void SetIdm(byte[] idm)
        {
            if (idm == null || idm.Length != IdmLength)
            {
                throw new ArgumentOutOfRangeException(nameof(idm), "An IDM has 8 bytes.");
            }

            Array.Copy(idm, 0, Bytes, IdmAt, IdmLength);
        }

        private static int Check(int value, int least, int most) =>
            value >= least && value <= most ? value : throw new ArgumentOutOfRangeException(nameof(value), "The range is " + least + " to " + most + ".");

        private int GetBits(int at, int shift, int mask) => (Bytes[at] >> shift) & mask;

        private void SetBits(int at, int shift, int mask, int value) => Bytes[at] = (byte)((Bytes[at] & ~(mask << shift)) | (value << shift));

        private int GetWord(int at) => BigEndian.Read(Bytes, at, 2);

        private void SetWord(int at, int value) => BigEndian.Write(Bytes, at, 2, Check(value, 0, 0xFFFF));

        private int GetBlocks(int at) => (int)(LittleEndian.ReadUInt32(Bytes, at) & AllUserBlocks);

        private void SetBlocks(int at, int value) => LittleEndian.WriteUInt32(Bytes, at, (uint)Check(value, 0, AllUserBlocks));
    }
}
