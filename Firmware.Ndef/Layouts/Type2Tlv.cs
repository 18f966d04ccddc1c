namespace Firmware.Ndef.Layouts
{
    /// <summary>The kinds of block in a Type 2 tag's data area. Other values are reserved, and are skipped by their length.</summary>
    public enum Type2Tlv
    {
        /// <summary>One byte of padding.</summary>
        Null = 0x00,

        /// <summary>Says where the dynamic lock bits are.</summary>
        LockControl = 0x01,

        /// <summary>Says where reserved bytes are.</summary>
        MemoryControl = 0x02,

        /// <summary>An NDEF message, which is empty on a blank tag.</summary>
        Message = 0x03,

        /// <summary>The vendor's data.</summary>
        Proprietary = 0xFD,

        /// <summary>One byte that ends the blocks.</summary>
        Terminator = 0xFE,
    }
}
