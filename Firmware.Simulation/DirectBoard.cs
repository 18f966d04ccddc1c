using Firmware.Core;
using Firmware.Core.Settings;
using Firmware.Drivers.Ports;

namespace Firmware.Simulation
{
    /// <summary>Hands the firmware the simulation's ports with no adapter between, so that tests run on a bare board.</summary>
    internal sealed class DirectBoard : Board
    {
        private readonly SimulatedBoard _circuit;

        public DirectBoard(SimulatedBoard circuit)
            : base(circuit.World.Processor, circuit.World.Processor, circuit.Log) => _circuit = circuit;

        public override IStorage? OpenStorage() => _circuit.HasStorage ? _circuit.Flash : null;

        public override II2cPort OpenI2c(I2cWiring wiring) => _circuit.I2c(wiring.Bus).Open(wiring.Address, wiring.ClockHz);

        public override ISpiPort OpenSpi(SpiWiring wiring) => _circuit.Spi(wiring.Bus).Open(wiring.ChipSelectPin, wiring.ClockHz);

        public override IInputPin OpenInput(int pin, bool pullUp)
        {
            _circuit.Pin(pin).PullUp = pullUp;
            return _circuit.Pin(pin);
        }

        public override IOutputPin OpenOutput(int pin, bool high)
        {
            _circuit.Pin(pin).Write(high);
            return _circuit.Pin(pin);
        }

        public override void Reboot() => _circuit.RequestReboot();
    }
}
