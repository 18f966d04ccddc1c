namespace Firmware.Drivers.Sic43Nt
{
    /// <summary>TMP_CTRL_RLC: when reading the code advances the time stamp.</summary>
    public enum RollingCodeMode
    {
        /// <summary>Never, so the code stays the same.</summary>
        Fixed = 0,

        /// <summary>Only once the tag is tampered with.</summary>
        WhenTampered = 1,

        /// <summary>Only until the tag is tampered with.</summary>
        UntilTampered = 2,

        /// <summary>On every read.</summary>
        Always = 3,
    }
}
