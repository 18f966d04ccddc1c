namespace Firmware.Drivers.Sic43Nt
{
    /// <summary>TamperConf: the current with which the tamper loop is tested. More current resists more noise.</summary>
    public enum TamperBias
    {
        /// <summary>6.4 µA, which the datasheet recommends.</summary>
        Nanoamps6400 = 0,

        /// <summary>3.2 µA.</summary>
        Nanoamps3200 = 1,

        /// <summary>1.6 µA.</summary>
        Nanoamps1600 = 2,

        /// <summary>0.8 µA.</summary>
        Nanoamps800 = 3,
    }
}
