using Firmware.Drivers.Storage;

namespace Firmware.Update.Images
{
    /// <summary>An image's version, in the 8 bytes of MCUboot's header.</summary>
    internal sealed class ImageVersion
    {
        public const int Length = 8;

        public ImageVersion(byte major, byte minor, ushort revision, uint build)
        {
            Major = major;
            Minor = minor;
            Revision = revision;
            Build = build;
        }

        public byte Major { get; }

        public byte Minor { get; }

        public ushort Revision { get; }

        public uint Build { get; }

        public static ImageVersion Read(byte[] data, int offset) =>
            new(data[offset], data[offset + 1], (ushort)LittleEndian.ReadUInt16(data, offset + 2), LittleEndian.ReadUInt32(data, offset + 4));

        public void Write(byte[] data, int offset)
        {
            data[offset] = Major;
            data[offset + 1] = Minor;
            LittleEndian.WriteUInt16(data, offset + 2, Revision);
            LittleEndian.WriteUInt32(data, offset + 4, Build);
        }

        /// <summary>Returns 1.2.3, or 1.2.3+4 if there is a build number.</summary>
        public override string ToString() => Major + "." + Minor + "." + Revision + (Build == 0 ? string.Empty : "+" + Build);
    }
}
