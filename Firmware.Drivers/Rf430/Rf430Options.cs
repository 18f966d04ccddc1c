namespace Firmware.Drivers.Rf430
{
    /// <summary>How long the chip waits for a transfer before it resets itself, give or take 30% (table 5-26).</summary>
    public enum Rf430Watchdog
    {
        /// <summary>It never does.</summary>
        Off = 0,

        /// <summary>2 seconds.</summary>
        TwoSeconds = 0x1,

        /// <summary>32 seconds.</summary>
        ThirtyTwoSeconds = 0x3,

        /// <summary>8.5 minutes.</summary>
        EightMinutes = 0x5,
    }

    /// <summary>Settings of an <see cref="Rf430Cl331H"/>. Do not change them once the driver is made.</summary>
    public sealed class Rf430Options
    {
        /// <summary>The <see cref="DataRateCapability"/> that offers every rate up to 848 kbit/s.</summary>
        public const byte AllDataRates = 0xF7;

        /// <summary>Gets or sets a value indicating whether INTO is active high. The default is active low.</summary>
        public bool IntoActiveHigh { get; set; }

        /// <summary>Gets or sets a value indicating whether the chip drives INTO while idle. If not, it needs a pull resistor.</summary>
        public bool DriveInto { get; set; } = true;

        /// <summary>Gets or sets a value indicating whether the next block is loaded while the last is on air (section 5.9.3).</summary>
        public bool Prefetch { get; set; } = true;

        /// <summary>
        /// Gets or sets how many bytes beyond each request are cached in the chip while the reader waits (section 5.9.2.2).
        /// Use this instead of <see cref="Prefetch"/>, and mind that each 100 bytes take 9 ms at 100 kHz.
        /// </summary>
        public int CacheLength { get; set; }

        /// <summary>Gets or sets the bit rates that readers are offered (table 5-7). The default, 0, is 106 kbit/s only.</summary>
        public byte DataRateCapability { get; set; }

        /// <summary>
        /// Gets or sets a value indicating whether each transfer carries parity (section 5.6.2). Transfers then move two bytes
        /// each, so offer readers an MLe and MLc of 32 or less.
        /// </summary>
        public bool Bip8 { get; set; }

        /// <summary>Gets or sets the multiplier of a wait-time extension, 1 to 59. The default asks for 0.77 s, within Android's 1 s.</summary>
        public int WaitTimeMultiplier { get; set; } = 10;

        /// <summary>Gets or sets the watchdog. <see cref="Rf430Cl331H.CheckHealth"/> feeds it.</summary>
        public Rf430Watchdog Watchdog { get; set; }

        /// <summary>Gets or sets TI's errata patch. Without it, the chip may never ask for a wait-time extension.</summary>
        public Rf430Patch? Patch { get; set; }
    }
}
