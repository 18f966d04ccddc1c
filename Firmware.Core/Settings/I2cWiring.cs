namespace Firmware.Core.Settings
{
    internal sealed class I2cWiring
    {
        public I2cWiring(int bus, int address, int sdaPin, int sclPin)
        {
            Bus = bus;
            Address = address;
            SdaPin = sdaPin;
            SclPin = sclPin;
        }

        public int Bus { get; set; }

        public int Address { get; set; }

        public int SdaPin { get; set; }

        public int SclPin { get; set; }

        /// <summary>Gets or sets 100,000 or 400,000. The faster rate needs a controller that tolerates clock stretching.</summary>
        public int ClockHz { get; set; } = 100_000;
    }
}
