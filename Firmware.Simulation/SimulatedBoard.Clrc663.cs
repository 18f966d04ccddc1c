using System;
using Firmware.Core.Settings;
using Firmware.Simulation.Clrc663;

namespace Firmware.Simulation
{
    internal partial class SimulatedBoard
    {
        private Clrc663Model? _clrc663;

        /// <summary>Gets the reader chip. Labels are laid in its <see cref="Clrc663Model.Field"/>.</summary>
        public Clrc663Model Clrc663 => _clrc663 ?? throw new InvalidOperationException("No CLRC663 is fitted.");

        private void FitClrc663()
        {
            Clrc663Settings? settings = Settings.Clrc663;
            if (settings != null)
            {
                _clrc663 = new Clrc663Model(World, PinOrLoose(settings.IrqPin), settings.PowerDownPin == BoardSettings.NoPin ? null : Pin(settings.PowerDownPin));
                Spi(settings.Spi.Bus).Attach(settings.Spi.ChipSelectPin, _clrc663);
            }
        }
    }
}
