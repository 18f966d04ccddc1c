using System.Collections.Generic;
using System.Linq;
using Firmware.App.Boards;
using Firmware.Core;
using Firmware.Core.Settings;
using Firmware.Drivers.Ports;

namespace StandIns;

/// <summary>
/// Runs wiring that was written for an ESP32 on the STM32's board class. That class gets pins of its Arduino header and has both
/// I2C chips on its one bus; the panel leads each back to the circuit, so that a test finds wires and buses under its own numbers.
/// </summary>
internal sealed class RewiredStm32Board(Stm32Board board, PatchPanel panel) : Board(board.Clock, board.Wake, board.Log)
{
    private const int Esp32Pins = 40;

    // D2, D4, D3 and D5; then D7, D8, D9 and D10.
    private readonly Queue<int> _inputs = new([145, 144, 86, 40]);
    private readonly Queue<int> _outputs = new([147, 148, 118, 11]);

    public override IStorage? OpenStorage() => board.OpenStorage();

    public override II2cPort OpenI2c(I2cWiring wiring)
    {
        panel.I2cBuses[wiring.Address] = wiring.Bus;
        return board.OpenI2c(new I2cWiring(wiring.Bus == 2 ? 1 : wiring.Bus, wiring.Address, BoardSettings.NoPin, BoardSettings.NoPin) { ClockHz = wiring.ClockHz });
    }

    public override ISpiPort OpenSpi(SpiWiring wiring)
    {
        int bus = wiring.Bus == 1 ? 2 : wiring.Bus;
        panel.SpiBuses[bus] = wiring.Bus;
        return board.OpenSpi(
            new SpiWiring(bus, Patch(wiring.ChipSelectPin, _outputs), BoardSettings.NoPin, BoardSettings.NoPin, BoardSettings.NoPin) { ClockHz = wiring.ClockHz });
    }

    public override IInputPin OpenInput(int pin, bool pullUp) => board.OpenInput(Patch(pin, _inputs), pullUp);

    public override IOutputPin OpenOutput(int pin, bool high) => board.OpenOutput(Patch(pin, _outputs), high);

    public override void Reboot() => board.Reboot();

    // A pin that is used twice, or that does not exist, stays so.
    private int Patch(int pin, Queue<int> free)
    {
        if (pin is < 0 or >= Esp32Pins)
        {
            return BoardSettings.NoPin;
        }

        if (!panel.Pins.ContainsValue(pin))
        {
            panel.Pins[free.Dequeue()] = pin;
        }

        return panel.Pins.First(patch => patch.Value == pin).Key;
    }
}
