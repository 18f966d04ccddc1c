using System;
using Firmware.Drivers.Clrc663;

namespace Firmware.Drivers.Sic43Nt
{
    // The parts of the memory by name. These block, for about 10 ms a page written.
    public sealed partial class Sic43NtTag
    {
        /// <summary>The longest NDEF message that the tag holds.</summary>
        public const int LongestMessage = Sic43NtNdef.LongestMessage;

        private readonly byte[] _pages = new byte[ReadLength];

        /// <summary>Reads both configuration pages.</summary>
        public RfStatus ReadConfiguration(Sic43NtConfiguration configuration)
        {
            // The second page is asked for by itself first: if it is protected, a read across it would roll over unnoticed.
            RfStatus status = Read(Sic43NtPage.Configuration1, _pages, 0);
            status = status == RfStatus.Ok ? Read(Sic43NtPage.Configuration0, _pages, 0) : status;
            if (status == RfStatus.Ok)
            {
                configuration.CopyFrom(_pages, 0);
            }

            return status;
        }

        /// <summary>Writes both configuration pages, the one with CFGLOCK last. They apply once the field has been reset.</summary>
        public RfStatus WriteConfiguration(Sic43NtConfiguration configuration) => WritePages(Sic43NtPage.Configuration0, configuration.Bytes);

        /// <summary>Writes the four bytes of the password and the two of the PACK, which apply at once.</summary>
        public RfStatus WritePassword(byte[] password, byte[] pack)
        {
            RfStatus status = HasLength(password, PasswordLength) && HasLength(pack, PackLength) ? WritePages(Sic43NtPage.Password, password) : RfStatus.BadArgument;
            return status == RfStatus.Ok ? WritePages(Sic43NtPage.Pack, pack) : status;
        }

        /// <summary>Writes the ten bytes of the rolling code's key, top byte first. It applies once the field has been reset.</summary>
        public RfStatus WriteKey(byte[] key) => HasLength(key, RollingCode.KeyLength) ? WritePages(Sic43NtPage.Key, key) : RfStatus.BadArgument;

        /// <summary>Reads the time stamp that the tag will show after its next power-up.</summary>
        public RfStatus ReadInitialValue(out uint timeStamp)
        {
            RfStatus status = Read(Sic43NtPage.InitialValue, _pages, 0);
            timeStamp = status != RfStatus.Ok ? 0 : ((uint)_pages[0] << 24) | ((uint)_pages[1] << 16) | ((uint)_pages[2] << 8) | _pages[3];
            return status;
        }

        /// <summary>Writes that time stamp.</summary>
        public RfStatus WriteInitialValue(uint timeStamp) =>
            WritePages(Sic43NtPage.InitialValue, new[] { (byte)(timeStamp >> 24), (byte)(timeStamp >> 16), (byte)(timeStamp >> 8), (byte)timeStamp });

        /// <summary>Sets bits in the four OTP bytes for good.</summary>
        public RfStatus SetOtpBits(byte[] bits) => HasLength(bits, Sic43NtPage.Size) ? WritePages(Sic43NtPage.Otp, bits) : RfStatus.BadArgument;

        /// <summary>Reads the lock bits and their style. Reset the field first if you have just changed the style.</summary>
        public RfStatus ReadLocks(Sic43NtLocks locks)
        {
            Sic43NtConfiguration configuration = new();
            RfStatus status = ReadConfiguration(configuration);
            locks.Style = configuration.LockStyle;
            status = status == RfStatus.Ok ? ReadPage(Sic43NtPage.StaticLock, locks.Bytes, 0) : status;
            return status == RfStatus.Ok ? ReadPage(Sic43NtPage.DynamicLock, locks.Bytes, Sic43NtLocks.DynamicAt) : status;
        }

        /// <summary>Writes locks that <see cref="ReadLocks"/> has filled and you have added to. They apply at once and for good.</summary>
        public RfStatus WriteLocks(Sic43NtLocks locks)
        {
            RfStatus status = Write(Sic43NtPage.StaticLock, locks.Bytes, 0);
            return status == RfStatus.Ok ? Write(Sic43NtPage.DynamicLock, locks.Bytes, Sic43NtLocks.DynamicAt) : status;
        }

        /// <summary>
        /// Formats the tag for NDEF with a message, which may be empty. The capability container goes into the OTP page, for good;
        /// if that page holds other bits already, the result is <see cref="RfStatus.WrongTag"/> and nothing is written.
        /// </summary>
        /// <param name="message">Up to <see cref="LongestMessage"/> bytes.</param>
        /// <param name="style">The tag's <see cref="Sic43NtConfiguration.LockStyle"/>, which the lock control TLV describes.</param>
        public RfStatus WriteNdef(byte[] message, DynamicLockStyle style = DynamicLockStyle.Style1)
        {
            byte[] container = Sic43NtNdef.CapabilityContainer(readOnly: false);
            RfStatus status = message != null && message.Length <= LongestMessage ? Read(Sic43NtPage.Otp, _pages, 0) : RfStatus.BadArgument;
            uint present = BitConverter.ToUInt32(_pages, 0);
            uint wanted = BitConverter.ToUInt32(container, 0);
            if (status != RfStatus.Ok || (present | wanted) != wanted)
            {
                return status == RfStatus.Ok ? RfStatus.WrongTag : status;
            }

            // The tag holds an empty message until the last write gives the length, so it never shows a part of one.
            const int LengthPage = Sic43NtPage.FirstUser + 1;
            byte[] pages = Sic43NtNdef.UserPages(message!, style);
            status = WritePages(Sic43NtPage.FirstUser, Sic43NtNdef.UserPages(new byte[0], style));
            for (int offset = pages.Length - Sic43NtPage.Size; status == RfStatus.Ok && offset > 0; offset -= Sic43NtPage.Size)
            {
                int page = Sic43NtPage.FirstUser + (offset / Sic43NtPage.Size);
                status = page > LengthPage || message!.Length > 0 ? Write(page, pages, offset) : status;
            }

            return status == RfStatus.Ok && present != wanted ? SetOtpBits(container) : status;
        }

        private RfStatus ReadPage(int page, byte[] data, int offset)
        {
            RfStatus status = Read(page, _pages, 0);
            if (status == RfStatus.Ok)
            {
                Array.Copy(_pages, 0, data, offset, Sic43NtPage.Size);
            }

            return status;
        }

        // The last page is padded with zeros.
        private RfStatus WritePages(int firstPage, byte[] data)
        {
            Array.Clear(_pages, 0, _pages.Length);
            data.CopyTo(_pages, 0);
            RfStatus status = RfStatus.Ok;
            for (int offset = 0; status == RfStatus.Ok && offset < data.Length; offset += Sic43NtPage.Size)
            {
                status = Write(firstPage++, _pages, offset);
            }

            return status;
        }
    }
}
