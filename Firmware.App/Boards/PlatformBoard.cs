using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Spi;
using Firmware.Core;
using Firmware.Core.Settings;
using Firmware.Drivers.Platform;
using Firmware.Drivers.Ports;
using nanoFramework.Runtime.Native;

namespace Firmware.App.Boards
{
    /// <summary>What all real boards share: buses and pins through System.Device.</summary>
    internal abstract class PlatformBoard : Board
    {
        private readonly GpioController _gpio = new();

        protected PlatformBoard(IClock clock, IWakeSignal wake, ILog log)
            : base(clock, wake, log)
        {
        }

        public override II2cPort OpenI2c(I2cWiring wiring) => new I2cAdapter(I2cDevice.Create(
            new I2cConnectionSettings(wiring.Bus, wiring.Address, wiring.ClockHz > 100_000 ? I2cBusSpeed.FastMode : I2cBusSpeed.StandardMode)));

        public override ISpiPort OpenSpi(SpiWiring wiring) => new SpiAdapter(SpiDevice.Create(
            new SpiConnectionSettings(wiring.Bus, wiring.ChipSelectPin) { Mode = SpiMode.Mode0, ClockFrequency = wiring.ClockHz }));

        public override IInputPin OpenInput(int pin, bool pullUp) => GpioAdapter.OpenInput(_gpio, pin, pullUp);

        public override IOutputPin OpenOutput(int pin, bool high) => GpioAdapter.OpenOutput(_gpio, pin, high);

        public override void Reboot() => Power.RebootDevice();
    }
}
