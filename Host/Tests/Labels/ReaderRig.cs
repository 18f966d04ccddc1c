using Firmware.Drivers.Clrc663;
using Firmware.Simulation;
using Firmware.Simulation.Buses;
using Firmware.Simulation.Clrc663;
using Firmware.Simulation.Labels;
using Xunit;

namespace Host.Tests.Labels;

/// <summary>The driver on a model of the chip, reset and with its field on.</summary>
internal sealed class ReaderRig
{
    public ReaderRig(int readings = 0, bool irqWireIsBroken = false)
    {
        Wire irq = new(World) { PullUp = false };
        Chip = new Clrc663Model(World, irqWireIsBroken ? new Wire(World) : irq) { Readings = new Clrc663Readings(readings) };
        Bus = new SpiBus(World);
        Bus.Attach(0, Chip);
        Reader = new Clrc663Reader(Bus.Open(0, 4_000_000), World.Processor, irq);
        Assert.Equal((RfStatus.Ok, false), (Reader.Reset(), Chip.Field.IsOn));
        Assert.Equal((RfStatus.Ok, true), (Reader.SetField(true), Chip.Field.IsOn));
    }

    public World World { get; } = new(HostCosts.Ideal);

    public SpiBus Bus { get; }

    public Clrc663Model Chip { get; }

    public Clrc663Reader Reader { get; }

    /// <summary>Replaces the tags in the field, and gives the new ones time to wake.</summary>
    public void Lay(params IEnumerable<TagModel> tags)
    {
        Chip.Field.RemoveAll();
        foreach (TagModel tag in tags)
        {
            Chip.Field.Place(tag);
        }

        ResetField();
    }

    public void ResetField() => Assert.Equal((RfStatus.Ok, RfStatus.Ok), (Reader.SetField(false), Reader.SetField(true)));
}
