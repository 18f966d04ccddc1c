using System;

namespace Firmware.Drivers.Sic43Nt
{
    /// <summary>The fields that the tag mirrors into its memory as ASCII. They follow each other in the order UID, tamper state, code.</summary>
    [Flags]
    public enum MirrorFields
    {
        /// <summary>Nothing.</summary>
        None = 0,

        /// <summary>DYN_RLC_EN: 8 hex digits of time stamp and 8 of code.</summary>
        RollingCode = 0x08,

        /// <summary>DYN_TMP_EN: "00", or Tdata0 and Tdata1 once tampered with.</summary>
        Tamper = 0x10,

        /// <summary>DYN_UID_EN: 14 hex digits.</summary>
        Uid = 0x20,
    }
}
