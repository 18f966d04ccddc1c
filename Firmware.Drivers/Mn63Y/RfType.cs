namespace Firmware.Drivers.Mn63Y
{
    /// <summary>RFTYPE: the protocols that the chip answers (table 3-8).</summary>
    public enum RfType
    {
        /// <summary>JIS X 6319-4 (FeliCa) and ISO/IEC 14443 Type B.</summary>
        Both = 0,

        /// <summary>JIS X 6319-4 (FeliCa) only.</summary>
        FelicaOnly = 1,

        /// <summary>ISO/IEC 14443 Type B only.</summary>
        TypeBOnly = 2,
    }
}
