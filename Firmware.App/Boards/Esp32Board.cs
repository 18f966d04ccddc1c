using Firmware.App.Platform;
using Firmware.Core.Settings;
using Firmware.Drivers.Platform;
using Firmware.Drivers.Ports;
using nanoFramework.Hardware.Esp32;

namespace Firmware.App.Boards
{
    /// <summary>An ESP32, whose buses can be routed to any pins and whose storage is littlefs in its own flash.</summary>
    internal sealed class Esp32Board : PlatformBoard
    {
        public Esp32Board()
            : this(new SystemClock(SystemClock.SlowestTickMicroseconds), new SystemWakeSignal(), new ConsoleLog())
        {
        }

        public Esp32Board(IClock clock, IWakeSignal wake, ILog log)
            : base(clock, wake, log)
        {
        }

        /// <summary>Pins that are free with and without PSRAM.</summary>
        public static BoardSettings DefaultSettings() => new()
        {
            Rf430 = new(new I2cWiring(bus: 1, Rf430Settings.DefaultAddress, sdaPin: 21, sclPin: 22), intoPin: 27) { ReadyPin = 26, ResetPin = 25 },
            Mn63Y = new(new I2cWiring(bus: 2, Mn63YSettings.DefaultAddress, sdaPin: 32, sclPin: 33), nirqPin: 14) { PowerPin = 13 },
            Clrc663 = new(new SpiWiring(bus: 1, chipSelectPin: 5, sckPin: 18, misoPin: 19, mosiPin: 23)) { IrqPin = 4 },
        };

        public override IStorage? OpenStorage() => new FileStorage("I:\\");

        public override II2cPort OpenI2c(I2cWiring wiring)
        {
            Configuration.SetPinFunction(wiring.SdaPin, wiring.Bus == 1 ? DeviceFunction.I2C1_DATA : DeviceFunction.I2C2_DATA);
            Configuration.SetPinFunction(wiring.SclPin, wiring.Bus == 1 ? DeviceFunction.I2C1_CLOCK : DeviceFunction.I2C2_CLOCK);
            return base.OpenI2c(wiring);
        }

        public override ISpiPort OpenSpi(SpiWiring wiring)
        {
            Configuration.SetPinFunction(wiring.SckPin, wiring.Bus == 1 ? DeviceFunction.SPI1_CLOCK : DeviceFunction.SPI2_CLOCK);
            Configuration.SetPinFunction(wiring.MisoPin, wiring.Bus == 1 ? DeviceFunction.SPI1_MISO : DeviceFunction.SPI2_MISO);
            Configuration.SetPinFunction(wiring.MosiPin, wiring.Bus == 1 ? DeviceFunction.SPI1_MOSI : DeviceFunction.SPI2_MOSI);
            return base.OpenSpi(wiring);
        }
    }
}
