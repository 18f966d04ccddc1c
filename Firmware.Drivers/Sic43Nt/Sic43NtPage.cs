namespace Firmware.Drivers.Sic43Nt
{
    /// <summary>The memory map, in pages of four bytes (datasheet figure 5-1).</summary>
    public static class Sic43NtPage
    {
        /// <summary>The bytes in a page.</summary>
        public const int Size = 4;

        /// <summary>The last check byte of the UID, and Lock0 and Lock1 in bytes 2 and 3.</summary>
        public const int StaticLock = 0x02;

        /// <summary>One-time programmable bits, which hold the NDEF capability container.</summary>
        public const int Otp = 0x03;

        /// <summary>The first of 36 pages of user memory.</summary>
        public const int FirstUser = 0x04;

        /// <summary>The last page of user memory.</summary>
        public const int LastUser = 0x27;

        /// <summary>Lock2 to Lock5.</summary>
        public const int DynamicLock = 0x28;

        /// <summary>FDP, Tdata0, DYN_PAGE_PTR and AUTH0.</summary>
        public const int Configuration0 = 0x29;

        /// <summary>Protection, Tdata1, RFDCFG and DYN_DATA_CFG.</summary>
        public const int Configuration1 = 0x2A;

        /// <summary>PWD. It reads as zeros.</summary>
        public const int Password = 0x2B;

        /// <summary>PACK, in bytes 0 and 1. It reads as zeros.</summary>
        public const int Pack = 0x2C;

        /// <summary>The first of the three pages of the key, top byte first. They read as zeros.</summary>
        public const int Key = 0x2D;

        /// <summary>IV, the next time stamp, top byte first. It is the last page.</summary>
        public const int InitialValue = 0x30;
    }
}
