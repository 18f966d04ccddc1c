using System;
using Firmware.Core.Settings;
using Firmware.Simulation.Mn63Y;

namespace Firmware.Simulation
{
    internal partial class SimulatedBoard
    {
        private Mn63YModel? _mn63Y;

        public Mn63YModel Mn63Y => _mn63Y ?? throw new InvalidOperationException("No MN63Y1208 is fitted.");

        private void FitMn63Y()
        {
            Mn63YSettings? wiring = Settings.Mn63Y;
            if (wiring != null)
            {
                Wire? supply = wiring.PowerPin == BoardSettings.NoPin ? null : Pin(wiring.PowerPin);
                _mn63Y = new Mn63YModel(World, I2c(wiring.I2c.Bus), PinOrLoose(wiring.NirqPin), supply);
            }
        }
    }
}
