using System;
using Firmware.Core.Settings;
using Firmware.Simulation.Rf430;

namespace Firmware.Simulation
{
    internal partial class SimulatedBoard
    {
        private Rf430Model? _rf430;

        public Rf430Model Rf430 => _rf430 ?? throw new InvalidOperationException("The board has no RF430CL331H.");

        private void FitRf430()
        {
            Rf430Settings? settings = Settings.Rf430;
            if (settings != null)
            {
                Wire? ready = settings.ReadyPin == BoardSettings.NoPin ? null : Pin(settings.ReadyPin);
                _rf430 = new Rf430Model(World, I2c(settings.I2c.Bus), settings.I2c.Address, Pin(settings.IntoPin), ready, PinOrLoose(settings.ResetPin));
            }
        }
    }
}
