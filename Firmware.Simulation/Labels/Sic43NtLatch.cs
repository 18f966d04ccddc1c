using System;

namespace Firmware.Simulation.Labels
{
    /// <summary>Pages 29h to 30h as the SIC43NT loaded them at power-up. Later writes change nothing here (5.4).</summary>
    internal sealed class Sic43NtLatch
    {
        public const int FirstPage = 0x29;

        private readonly byte[] _pages = new byte[32];

        public Sic43NtLatch(byte[] memory) => Array.Copy(memory, FirstPage * 4, _pages, 0, _pages.Length);

        public int FieldDetectTrigger => Fdp & 0x03;

        public bool SleepEnabled => (Fdp & 0x08) != 0;

        public int MirrorStart => (_pages[2] * 4) + ((Fdp >> 4) & 0x03);

        public int MirrorLength => (MirrorsUid ? 14 : 0) + (MirrorsTamper ? 2 : 0) + (MirrorsCode ? 16 : 0);

        public int Auth0 => _pages[3];

        public byte Tdata0 => _pages[1];

        public byte Tdata1 => _pages[5];

        public bool ProtectsReads => (Protection & 0x80) != 0;

        public bool IsLocked => (Protection & 0x40) != 0;

        public int AuthLimit => Protection & 0x07;

        public bool DetectsOutputType => (RfdCfg & 0x80) != 0;

        public bool TamperMode => (RfdCfg & 0x10) != 0;

        public bool SensesOnlyAtPowerUp => (RfdCfg & 0x08) != 0;

        public bool PushPull => (RfdCfg & 0x04) != 0;

        public bool RecordsTamper => (RfdCfg & 0x02) != 0;

        public bool MirrorsUid => (DynDataCfg & 0x20) != 0;

        public bool MirrorsTamper => (DynDataCfg & 0x10) != 0;

        public bool MirrorsCode => (DynDataCfg & 0x08) != 0;

        public bool LockStyle2 => (DynDataCfg & 0x04) != 0;

        public byte[] Key => Slice(16, 10);

        public byte[] TimeStamp => Slice(28, 4);

        private byte Fdp => _pages[0];

        private byte Protection => _pages[4];

        private byte RfdCfg => _pages[6];

        private byte DynDataCfg => _pages[7];

        /// <summary>Table 6-1.</summary>
        public bool AdvancesTimeStamp(bool tampered) => (DynDataCfg & (tampered ? 0x40 : 0x80)) != 0;

        private byte[] Slice(int offset, int count)
        {
            byte[] slice = new byte[count];
            Array.Copy(_pages, offset, slice, 0, count);
            return slice;
        }
    }
}
