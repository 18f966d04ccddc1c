namespace Firmware.Core.Settings
{
    internal sealed class Clrc663Settings
    {
        public Clrc663Settings(SpiWiring spi) => Spi = spi;

        public SpiWiring Spi { get; }

        /// <summary>Gets or sets the pin of IRQ. Without one, the chip is polled.</summary>
        public int IrqPin { get; set; } = BoardSettings.NoPin;

        /// <summary>Gets or sets the pin of PDOWN. Without one, PDOWN is tied low.</summary>
        public int PowerDownPin { get; set; } = BoardSettings.NoPin;
    }
}
