using Firmware.Core.Settings;

namespace Firmware.Simulation
{
    /// <summary>Wiring for tests, each chip on a bus of its own: <c>new BoardSettings { Rf430 = SimulatedWiring.Rf430() }</c>.</summary>
    internal static class SimulatedWiring
    {
        public static Rf430Settings Rf430(int clockHz = 100_000) =>
            new(new I2cWiring(bus: 1, Rf430Settings.DefaultAddress, sdaPin: 21, sclPin: 22) { ClockHz = clockHz }, intoPin: 27) { ReadyPin = 26, ResetPin = 25 };

        public static Mn63YSettings Mn63Y(int clockHz = 100_000) =>
            new(new I2cWiring(bus: 2, Mn63YSettings.DefaultAddress, sdaPin: 32, sclPin: 33) { ClockHz = clockHz }, nirqPin: 14) { PowerPin = 13 };

        public static Clrc663Settings Clrc663() =>
            new(new SpiWiring(bus: 1, chipSelectPin: 5, sckPin: 18, misoPin: 19, mosiPin: 23)) { IrqPin = 4 };
    }
}
