namespace System.Device.Spi
{
    public enum SpiMode
    {
        Mode0 = 0,
    }

    public sealed class SpiConnectionSettings
    {
        public SpiConnectionSettings(int busId, int chipSelectLine = -1)
        {
            BusId = busId;
            ChipSelectLine = chipSelectLine;
        }

        public int BusId { get; set; }

        public int ChipSelectLine { get; set; }

        public SpiMode Mode { get; set; }

        public int ClockFrequency { get; set; } = 500_000;
    }
}
