namespace Firmware.Drivers.Sic43Nt
{
    /// <summary>144_LockF: the layout of the lock bits for pages 0x10 to 0x27.</summary>
    public enum DynamicLockStyle
    {
        /// <summary>A bit for every two pages.</summary>
        Style1 = 0,

        /// <summary>A bit for every four pages.</summary>
        Style2 = 1,
    }
}
