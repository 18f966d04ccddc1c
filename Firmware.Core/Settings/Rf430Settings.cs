namespace Firmware.Core.Settings
{
    internal sealed class Rf430Settings
    {
        /// <summary>The address with E0, E1 and E2 low.</summary>
        public const int DefaultAddress = 0x18;

        public Rf430Settings(I2cWiring i2c, int intoPin)
        {
            I2c = i2c;
            IntoPin = intoPin;
        }

        public I2cWiring I2c { get; }

        public int IntoPin { get; set; }

        public int ReadyPin { get; set; } = BoardSettings.NoPin;

        public int ResetPin { get; set; } = BoardSettings.NoPin;

        /// <summary>Gets or sets a value indicating whether readers are offered up to 848 kbit/s.</summary>
        public bool HighDataRates { get; set; }

        /// <summary>Gets or sets a value indicating whether the next part of a read is loaded ahead. Off is a fall-back for a chip that misbehaves.</summary>
        public bool Prefetch { get; set; } = true;

        /// <summary>Gets or sets a value indicating whether the chip acknowledges writes by itself. Off is a fall-back too.</summary>
        public bool AutoAck { get; set; } = true;
    }
}
