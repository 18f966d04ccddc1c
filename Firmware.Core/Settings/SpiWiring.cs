namespace Firmware.Core.Settings
{
    internal sealed class SpiWiring
    {
        public SpiWiring(int bus, int chipSelectPin, int sckPin, int misoPin, int mosiPin)
        {
            Bus = bus;
            ChipSelectPin = chipSelectPin;
            SckPin = sckPin;
            MisoPin = misoPin;
            MosiPin = mosiPin;
        }

        public int Bus { get; set; }

        public int ChipSelectPin { get; set; }

        public int SckPin { get; set; }

        public int MisoPin { get; set; }

        public int MosiPin { get; set; }

        public int ClockHz { get; set; } = 4_000_000;
    }
}
