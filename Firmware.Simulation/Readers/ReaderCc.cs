namespace Firmware.Simulation.Readers
{
    /// <summary>A tag's CC file as one style of reader understands it.</summary>
    internal sealed class ReaderCc
    {
        public const int Length = 15;

        private readonly byte[] _cc;
        private readonly ReaderStyle _style;

        public ReaderCc(byte[] cc, ReaderStyle style)
        {
            _cc = cc;
            _style = style;
        }

        public int FileId => ReaderApdu.Word(_cc, 9);

        public int FileSize => ReaderApdu.Word(_cc, 11);

        public bool IsWritable => _style == ReaderStyle.Neard ? _cc[14] != 0xFF : _cc[14] == 0 && (_style != ReaderStyle.Qt || MLc >= 2);

        /// <summary>Gets the most bytes asked for in one Read Binary. Android avoids Le 00; neard keeps 8 bits of MLe less a header.</summary>
        public int ReadLength => _style == ReaderStyle.Neard ? ((MLe - 6) & 0xFF) + 1 : _style == ReaderStyle.Android && MLe == 256 ? 255 : MLe;

        /// <summary>Gets the most bytes sent in one Update Binary.</summary>
        public int WriteLength => _style == ReaderStyle.Neard ? MLc & 0xFF : _style == ReaderStyle.Android && MLc > 255 ? 255 : MLc;

        private int MLe => ReaderApdu.Word(_cc, 3);

        private int MLc => ReaderApdu.Word(_cc, 5);

        /// <summary>Names the field for which this reader refuses the tag, or returns null.</summary>
        public string? FindFault()
        {
            bool android = _style == ReaderStyle.Android;
            bool qt = _style == ReaderStyle.Qt;
            int major = _cc[2] >> 4;

            // Android and nfcpy also take mapping 3.0's extended TLV, which no chip here offers and which is not simulated.
            return _cc[7] != 0x04 ? "TLV tag"
                : _style == ReaderStyle.Neard ? null
                : (qt ? _cc[8] < 6 || _cc[8] == 0xFF : _cc[8] != 6) ? "TLV length"
                : (qt ? major != 2 : major > 3 || (major == 0 && !android)) ? "version"
                : ReaderApdu.Word(_cc, 0) < Length ? "CCLEN"
                : _style == ReaderStyle.Nfcpy ? null
                : MLe < Length ? "MLe"
                : android ? FindAndroidFault()
                : FileSize < 2 ? "file size"
                : _cc[13] != 0 ? "read access"
                : null;
        }

        private static bool IsReservedAccess(int access) => access > 0 && access < 0x80;

        private string? FindAndroidFault() =>
            MLc == 0 ? "MLc"
            : FileId is 0x0000 or 0xE102 or 0xE103 or 0x3F00 or 0x3FFF or 0xFFFF ? "file ID"
            : _cc[2] == 0x20 && (FileSize < 5 || FileSize > 0x7FFF) ? "file size"
            : IsReservedAccess(_cc[13]) || _cc[13] == 0xFF ? "read access"
            : IsReservedAccess(_cc[14]) ? "write access"
            : null;
    }
}
