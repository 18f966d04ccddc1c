namespace Firmware.Ndef.Layouts
{
    /// <summary>The kinds of file control TLV in a capability container.</summary>
    public enum Type4FileKind
    {
        /// <summary>A message after a 2-byte length.</summary>
        Ndef = 0x04,

        /// <summary>The vendor's data after a 2-byte length.</summary>
        Proprietary = 0x05,

        /// <summary>A message after a 4-byte length, in mapping version 3.</summary>
        ExtendedNdef = 0x06,

        /// <summary>The vendor's data after a 4-byte length, in mapping version 3.</summary>
        ExtendedProprietary = 0x07,
    }
}
