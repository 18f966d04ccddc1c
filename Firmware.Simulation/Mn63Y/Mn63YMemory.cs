using System;

namespace Firmware.Simulation.Mn63Y
{
    /// <summary>The FeRAM, and the parameters of its system area as they are in force (3.3).</summary>
    internal sealed class Mn63YMemory
    {
        public const int Size = 0x200;
        public const int BlockSize = 16;

        private const int UserBlocks = 27;
        private const int ParametersStart = 0x1E0;
        private const int Sc = 0x1E0;
        private const int Idm = 0x1E2;
        private const int IdmLength = 8;
        private const int Pmm = 0x1EA;
        private const int AfiAt = 0x1EC;
        private const int FwiAt = 0x1ED;
        private const int Hw1 = 0x1EE;
        private const int Rorf = 0x1F0;
        private const int Rosi = 0x1F4;
        private const int Security = 0x1F8;
        private const int Tnprm = 0x1FC;

        // Table 3-12 prints 0x01FC, but Figure 3-2 has HW2 after TNPRM.
        private const int Hw2 = 0x1FD;

        private readonly byte[] _defaults = Hex.Parse("AAFF 02FE000000000000 FFFF 00 E0 0054 00000000 00000000 00000000 47 F0");
        private readonly byte[] _inForce;

        public Mn63YMemory()
        {
            _inForce = new byte[_defaults.Length];
            _defaults.CopyTo(FeRam, ParametersStart);
            Load();
        }

        public byte[] FeRam { get; } = new byte[Size];

        public Mn63YConfig Config { get; set; }

        public int SystemCode => (Parameter(Sc) << 8) | Parameter(Sc + 1);

        public int Afi => Parameter(AfiAt);

        public int Fwi => Parameter(FwiAt) >> 4;

        public int I2cAddress => Parameter(Hw1 + 1) & 0x7F;

        public bool SpeaksFelica => (Parameter(Hw1) & 0x30) != 0x20;

        public bool SpeaksTypeB => (Parameter(Hw1) & 0x30) != 0x10;

        public bool InterruptsOnField => (Parameter(Hw2) & 1) != 0;

        public bool InterruptsOnRfResponse => (Parameter(Hw2) & 6) == 4;

        public bool InterruptsOnRfWrite => (Parameter(Hw2) & 6) == 6;

        public long QueryWait => ShortestWait(1024, Parameter(Tnprm) >> 4, 8, 4);

        public long AnswerWait => ShortestWait(1024, Parameter(Tnprm) & 0xF, 12, 7);

        public long ResponseWait => ShortestWait(1880, (Parameter(Hw2) >> 4) & 3, 3, 3);

        /// <summary>Tells whether a byte sets a reserved bit of RORF, ROSI or SECURITY.</summary>
        public static bool SetsReservedBits(int address, int value) => address > Rorf && address < Tnprm && address % 4 == 3 && value > 7;

        /// <summary>Takes up the system area, as at power-up or a self-reset (Table 3-19).</summary>
        public void Load()
        {
            bool valid = Config == Mn63YConfig.Valid;
            Array.Copy(valid ? FeRam : _defaults, valid ? ParametersStart : 0, _inForce, 0, _inForce.Length);
        }

        /// <summary>Copies the last <paramref name="count"/> bytes of the identifier, which is all zero without IDMSEL.</summary>
        public void CopyIdentifier(byte[] target, int offset, int count)
        {
            bool selected = (Parameter(Hw1) & 1) != 0;
            Array.Copy(selected ? _inForce : new byte[_inForce.Length], Idm + IdmLength - count - ParametersStart, target, offset, count);
        }

        public void CopyResponseTimes(byte[] target, int offset) => Array.Copy(_inForce, Pmm - ParametersStart, target, offset, 2);

        public bool IsReadOnlyToHost(int address) => IsMarked(Rosi, address);

        public bool IsReadOnlyToRf(int address) => IsMarked(Rorf, address);

        public bool NeedsEncryption(int address) => IsMarked(Security, address);

        // Each unit of time may be 25% short.
        private static long ShortestWait(int typicalMicroseconds, int exponent, int largest, int otherwise) =>
            (typicalMicroseconds * VirtualClock.Microsecond * 3 / 4) << (exponent > largest ? otherwise : exponent);

        private int Parameter(int address) => _inForce[address - ParametersStart];

        // The three block maps apply as soon as they are written.
        private bool IsMarked(int map, int address)
        {
            int block = address / BlockSize;
            return Config == Mn63YConfig.Valid && block < UserBlocks && (FeRam[map + (block / 8)] & (1 << (block % 8))) != 0;
        }
    }
}
