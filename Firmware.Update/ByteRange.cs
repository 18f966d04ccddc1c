namespace Firmware.Update
{
    /// <summary>Comparison of bytes, which CoreLibrary lacks. Nothing compared here is secret, so it may stop early.</summary>
    internal static class ByteRange
    {
        /// <summary>Says whether <paramref name="data"/> holds all of <paramref name="expected"/> at <paramref name="offset"/>.</summary>
        public static bool Holds(byte[]? data, int offset, byte[] expected)
        {
            if (data == null || data.Length - offset < expected.Length)
            {
                return false;
            }

            int same = 0;
            while (same < expected.Length && data[offset + same] == expected[same])
            {
                same++;
            }

            return same == expected.Length;
        }
    }
}
