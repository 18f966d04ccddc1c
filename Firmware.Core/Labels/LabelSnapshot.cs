using System;
using Firmware.Drivers.Sic43Nt;

namespace Firmware.Core.Labels
{
    /// <summary>A label as it was last read, mirror and all.</summary>
    internal sealed class LabelSnapshot
    {
        private const int CodeDigits = 8;

        /// <summary>Gets the memory from page 0, up to the end of the read that starts at the last configuration page.</summary>
        public byte[] Memory { get; } = new byte[(Sic43NtPage.Configuration1 * Sic43NtPage.Size) + Sic43NtTag.ReadLength];

        public Sic43NtConfiguration Configuration { get; } = new();

        public Sic43NtLocks Locks { get; } = new();

        /// <summary>Gets or sets a value indicating whether the code on show comes from the key that this station derives.</summary>
        public bool CodeIsRight { get; set; }

        public bool IsProtected => Configuration.FirstProtectedPage <= Sic43NtPage.InitialValue;

        public bool ShowsTamper
        {
            get
            {
                int address = Configuration.MirrorAddress + Sic43NtConfiguration.LengthOf(Configuration.MirrorFields & MirrorFields.Uid);
                return Memory[address] != '0' || Memory[address + 1] != '0';
            }
        }

        /// <summary>Gets a value indicating whether the zeros that lie under the mirror show where the UID should be.</summary>
        public bool ShowsPlaceholder => Mirrors(MirrorFields.Uid) && Memory[Configuration.MirrorAddress] == '0';

        public uint Page(int page) => BitConverter.ToUInt32(Memory, page * Sic43NtPage.Size);

        public bool Mirrors(MirrorFields field) => (Configuration.MirrorFields & field) != 0 && Configuration.MirrorLength > 0;

        /// <summary>Takes the configuration and the locks from <see cref="Memory"/>.</summary>
        public void LoadSettings()
        {
            Configuration.CopyFrom(Memory, Sic43NtPage.Configuration0 * Sic43NtPage.Size);
            Locks.Style = Configuration.LockStyle;
            Array.Copy(Memory, Sic43NtPage.StaticLock * Sic43NtPage.Size, Locks.Bytes, 0, Sic43NtPage.Size);
            Array.Copy(Memory, Sic43NtPage.DynamicLock * Sic43NtPage.Size, Locks.Bytes, Sic43NtLocks.DynamicAt, Sic43NtPage.Size);
        }

        public bool TryReadCode(out uint timeStamp, out uint code)
        {
            int end = Configuration.MirrorAddress + Configuration.MirrorLength;
            timeStamp = code = 0;
            return Mirrors(MirrorFields.RollingCode)
                && Ascii.TryReadHex(Memory, end - (2 * CodeDigits), CodeDigits, out timeStamp)
                && Ascii.TryReadHex(Memory, end - CodeDigits, CodeDigits, out code);
        }

        /// <summary>Tells whether the UID and the code are right, as far as the label mirrors them.</summary>
        public bool MirrorIsRight(byte[] uid)
        {
            int address = Configuration.MirrorAddress;
            int count = Mirrors(MirrorFields.Uid) ? Sic43NtTag.UidLength : 0;
            for (int i = 0; i < count; i++)
            {
                if (!Ascii.TryReadHex(Memory, address + (2 * i), 2, out uint value) || value != uid[i])
                {
                    return false;
                }
            }

            return CodeIsRight || !Mirrors(MirrorFields.RollingCode);
        }
    }
}
