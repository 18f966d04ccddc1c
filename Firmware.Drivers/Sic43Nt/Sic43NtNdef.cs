using System;

namespace Firmware.Drivers.Sic43Nt
{
    /// <summary>How an NDEF message lies in the tag (datasheet figures 5-4 to 5-6).</summary>
    internal static class Sic43NtNdef
    {
        /// <summary>The address of the message, which follows the lock control TLV and its own TLV header.</summary>
        public const int MessageAddress = (Sic43NtPage.FirstUser * Sic43NtPage.Size) + HeaderLength;

        public const int LongestMessage = UserBytes - HeaderLength;

        private const int UserBytes = 144;
        private const int HeaderLength = 7;
        private const byte Terminator = 0xFE;

        public static byte[] CapabilityContainer(bool readOnly) => new byte[] { 0xE1, 0x10, UserBytes / 8, (byte)(readOnly ? 0x0F : 0x00) };

        /// <summary>Returns the pages of user memory that a message of at most <see cref="LongestMessage"/> bytes takes.</summary>
        public static byte[] UserPages(byte[] message, DynamicLockStyle style)
        {
            bool fine = style == DynamicLockStyle.Style1;
            byte[] header = { 0x01, 0x03, 0xA0, (byte)(fine ? 0x0C : 0x06), (byte)(fine ? 0x34 : 0x44), 0x03, (byte)message.Length };
            int end = HeaderLength + message.Length;
            byte[] pages = new byte[end == UserBytes ? end : ((end / Sic43NtPage.Size) + 1) * Sic43NtPage.Size];
            header.CopyTo(pages, 0);
            Array.Copy(message, 0, pages, HeaderLength, message.Length);
            if (end < pages.Length)
            {
                pages[end] = Terminator;
            }

            return pages;
        }
    }
}
