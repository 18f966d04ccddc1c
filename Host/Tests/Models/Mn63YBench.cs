using Firmware.Core.Settings;
using Firmware.Drivers.Ports;
using Firmware.Simulation;
using Firmware.Simulation.Buses;
using Firmware.Simulation.Mn63Y;
using Firmware.Simulation.Readers;
using Firmware.Simulation.Rf;
using Xunit;

namespace Host.Tests.Models;

/// <summary>An MN63Y1208 with no firmware: the test is its host and its reader, and speaks hex.</summary>
internal sealed class Mn63YBench
{
    public const long Ms = VirtualClock.Millisecond;

    private readonly SimulatedBoard _board;
    private string? _heard;

    public Mn63YBench(Mn63YReadings? readings = null, bool tiedSupply = false)
    {
        Mn63YSettings wiring = SimulatedWiring.Mn63Y();
        int powerPin = wiring.PowerPin;
        wiring.PowerPin = tiedSupply ? BoardSettings.NoPin : powerPin;
        _board = new SimulatedBoard(HostCosts.Ideal, new BoardSettings { Mn63Y = wiring });
        Chip.Readings = readings ?? new Mn63YReadings();
        Bus = _board.I2c(wiring.I2c.Bus);
        Port = Bus.Open(0x54, 100_000);
        Nirq = _board.Pin(wiring.NirqPin);
        Vddex = _board.Pin(powerPin);
        Link = new RfLink(World, Chip) { Heard = frame => _heard = Hex.Format(frame) };
        PowerUp();
    }

    public World World => _board.World;

    public Mn63YModel Chip => _board.Mn63Y;

    public I2cBus Bus { get; }

    public II2cPort Port { get; }

    public Wire Nirq { get; }

    public Wire Vddex { get; }

    public RfLink Link { get; }

    public void PowerUp()
    {
        World.SetPower(true);
        Vddex.Write(true);
        World.RunFor(3 * Ms);
    }

    public void Put(int address, string hex) => Hex.Parse(hex).CopyTo(Chip.FeRam, address);

    /// <summary>Changes the system area and puts it in force.</summary>
    public void Configure(int address, string hex)
    {
        Put(address, hex);
        Chip.Config = Mn63YConfig.Valid;
    }

    public BusStatus Send(string hex)
    {
        byte[] data = Hex.Parse(hex);
        return Port.Write(data, 0, data.Length);
    }

    /// <summary>Returns null if the transfer fails.</summary>
    public string? Read(int count = 1)
    {
        byte[] data = new byte[count];
        return Port.Read(data, 0, count) == BusStatus.Ok ? Hex.Format(data) : null;
    }

    public string? Command(string hex, int responseLength = 1)
    {
        Send(hex);
        World.RunFor(3 * Ms);
        return Read(responseLength);
    }

    /// <summary>Sends a reader's frame and returns as it ends.</summary>
    public void Transmit(string hex, RfTechnology technology = RfTechnology.TypeB) => World.Clock.AdvanceTo(BeginFrame(hex, technology));

    public long BeginFrame(string hex, RfTechnology technology = RfTechnology.TypeB)
    {
        _heard = null;
        Link.SetField(true);
        return Link.Send(technology, technology == RfTechnology.TypeB ? 106 : 212, Hex.Parse(hex));
    }

    public string? Listen()
    {
        World.RunUntil(() => _heard != null, 200 * Ms);
        return _heard;
    }

    public string? Frame(string hex)
    {
        Transmit(hex);
        return Listen();
    }

    /// <summary>Adds the length byte to the command, and takes it from the response.</summary>
    public string? Felica(string hex)
    {
        Transmit($"{Hex.Parse(hex).Length + 1:X2}{hex}", RfTechnology.Felica);
        return Listen()?[2..];
    }

    public void Activate()
    {
        Assert.NotNull(Frame("050000"));
        Assert.Equal("10", Frame("1D 00000000 00 08 01 00"));
    }

    public void BeginApdu(string hex) => Transmit("02" + hex);

    public string? ApduAnswer() => Listen()?[2..];

    public string? Apdu(string hex)
    {
        BeginApdu(hex);
        return ApduAnswer();
    }

    public FelicaReader NewFelicaReader()
    {
        FelicaReader reader = new(World, Chip);
        Assert.True(reader.Poll());
        return reader;
    }

    public void AssertClean() => Assert.Equal("", World.Violations);
}
