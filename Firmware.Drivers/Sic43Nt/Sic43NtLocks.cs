using System;

namespace Firmware.Drivers.Sic43Nt
{
    /// <summary>The static and dynamic lock bits (datasheet figures 5-2, 5-7 and 5-8). Once written to a tag, a bit never clears.</summary>
    public sealed class Sic43NtLocks
    {
        /// <summary>Where the dynamic lock page starts in <see cref="Bytes"/>.</summary>
        internal const int DynamicAt = Sic43NtPage.Size;

        // Bits are numbered through both pages, from bit 0 of the first byte.
        private const int FirstStaticBit = 16;
        private const int FirstDynamicBit = 32;
        private const int KeyBit = FirstDynamicBit + 14;
        private const int InitialValueBit = FirstDynamicBit + 15;
        private const int FirstDynamicPage = 0x10;
        private const int NoBit = -1;

        /// <summary>Gets the layout of the dynamic bits, which the tag's configuration decides.</summary>
        public DynamicLockStyle Style { get; internal set; }

        /// <summary>Gets the static lock page followed by the dynamic one.</summary>
        internal byte[] Bytes { get; } = new byte[2 * Sic43NtPage.Size];

        /// <summary>Tells whether a lock bit makes a page read-only. The UID's pages, and the configuration, have none.</summary>
        public bool IsLocked(int page)
        {
            int bit = LockBit(page);
            return bit != NoBit && (Bytes[bit >> 3] & (1 << (bit & 7))) != 0;
        }

        /// <summary>Locks the OTP page, a user page, the key or the initial value. From page 0x10 on, a bit covers two or four pages.</summary>
        public void Lock(int page) => Set(LockBit(page));

        /// <summary>Freezes the lock bit of the OTP page or a user page as it is, and with it the others of its group.</summary>
        public void Freeze(int page) => Set(
            page < Sic43NtPage.Otp || page > Sic43NtPage.LastUser ? NoBit
            : page < FirstDynamicPage ? FirstStaticBit + ((page + 2) / 6)
            : Style == DynamicLockStyle.Style1 ? FirstDynamicBit + 16 + ((page - FirstDynamicPage) / 4)
            : FirstDynamicBit + (4 * ((page - FirstDynamicPage) / 12)));

        private int LockBit(int page)
        {
            if (page > Sic43NtPage.LastUser)
            {
                return page == Sic43NtPage.InitialValue ? InitialValueBit : page >= Sic43NtPage.Key && page < Sic43NtPage.InitialValue ? KeyBit : NoBit;
            }

            // In style 2, bits 0 and 4 each freeze the three bits above them.
            int index = page - FirstDynamicPage;
            return page < Sic43NtPage.Otp ? NoBit
                : index < 0 ? FirstStaticBit + page
                : FirstDynamicBit + (Style == DynamicLockStyle.Style1 ? index / 2 : 1 + (index / 4) + (index / 12));
        }

        private void Set(int bit)
        {
            if (bit == NoBit)
            {
                throw new ArgumentException("The page has no such lock bit.");
            }

            Bytes[bit >> 3] |= (byte)(1 << (bit & 7));
        }
    }
}
