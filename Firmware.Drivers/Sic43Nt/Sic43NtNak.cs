namespace Firmware.Drivers.Sic43Nt
{
    /// <summary>Why the tag refused (datasheet table 8-11).</summary>
    public enum Sic43NtNak
    {
        /// <summary>The page does not exist, is locked, or needs the password.</summary>
        Access = 0x0,

        /// <summary>The command had a wrong CRC or parity.</summary>
        Transmission = 0x1,

        /// <summary>Too many wrong passwords were tried.</summary>
        AuthLimit = 0x4,

        /// <summary>Programming failed.</summary>
        Eeprom = 0x5,
    }
}
