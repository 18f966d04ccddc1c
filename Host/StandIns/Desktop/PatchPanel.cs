using System.Collections.Generic;
using Firmware.Drivers.Ports;
using Firmware.Simulation;
using Firmware.Simulation.Buses;

namespace StandIns;

/// <summary>Leads from the microcontroller's pins and buses to the simulated circuit. Without a patch, equal numbers meet.</summary>
internal sealed class PatchPanel(SimulatedBoard circuit)
{
    /// <summary>Gets the circuit's pin for a pin of the microcontroller.</summary>
    public Dictionary<int, int> Pins { get; } = [];

    /// <summary>Gets the circuit's bus for an I2C address.</summary>
    public Dictionary<int, int> I2cBuses { get; } = [];

    /// <summary>Gets the circuit's bus for an SPI bus of the microcontroller.</summary>
    public Dictionary<int, int> SpiBuses { get; } = [];

    public Wire Pin(int pin) => circuit.Pin(Pins.GetValueOrDefault(pin, pin));

    public I2cBus I2c(int bus, int address) => circuit.I2c(I2cBuses.GetValueOrDefault(address, bus));

    public ISpiPort Spi(int bus, int chipSelect, int clockHz) =>
        circuit.Spi(SpiBuses.GetValueOrDefault(bus, bus)).Open(Pins.GetValueOrDefault(chipSelect, chipSelect), clockHz);
}
