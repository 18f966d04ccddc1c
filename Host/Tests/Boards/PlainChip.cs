using Firmware.Simulation;
using Firmware.Simulation.Buses;

namespace Host.Tests.Boards;

/// <summary>A chip on I2C bus 1 that takes anything and notes what it got.</summary>
internal sealed class PlainChip : II2cTarget
{
    private readonly VirtualClock _clock;

    public PlainChip(SimulatedBoard board, int address)
    {
        _clock = board.World.Clock;
        Address = address;
        board.I2c(1).Attach(this);
    }

    public int Address { get; }

    public List<int> Writes { get; } = [];

    public int ClockHz { get; private set; }

    /// <summary>Gets or sets how long the chip holds the clock low in each transfer.</summary>
    public long Stretch { get; set; }

    public bool Start(bool read, int clockHz)
    {
        ClockHz = clockHz;
        return true;
    }

    public void Write(byte[] data, int offset, int count) => Writes.Add(count);

    public void Read(byte[] data, int offset, int count) => Array.Clear(data, offset, count);

    public void Stop(bool cutShort) => _clock.Advance(Stretch);
}
