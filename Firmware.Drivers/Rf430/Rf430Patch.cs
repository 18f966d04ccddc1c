using Firmware.Drivers.Storage;

namespace Firmware.Drivers.Rf430
{
    /// <summary>TI's machine code for the chip's errata. It is TI's, so users supply it: docs/rf430cl331h.md says where from.</summary>
    public sealed class Rf430Patch
    {
        /// <summary>The size of the patch in bytes.</summary>
        public const int Length = 78;

        internal const uint Checksum = 0x32D8D854;

        private Rf430Patch(byte[] code) => Code = code;

        internal byte[] Code { get; }

        /// <summary>Returns the patch, or null if <paramref name="code"/> has another length or CRC-32. The chip would run any bytes.</summary>
        public static Rf430Patch? FromBytes(byte[] code) =>
            code != null && code.Length == Length && Crc32.Compute(code, 0, Length) == Checksum ? new Rf430Patch((byte[])code.Clone()) : null;
    }
}
