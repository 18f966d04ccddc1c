using System.Device.I2c;
using Firmware.Core.Settings;
using Firmware.Drivers.Mn63Y;
using Firmware.Drivers.Ports;
using Firmware.Simulation;
using Firmware.Simulation.Buses;
using Firmware.Simulation.Mn63Y;
using Firmware.Simulation.Readers;
using Host.Cli.Bench;
using Xunit;

namespace Host.Tests.StatusCard;

/// <summary>The public driver on its own, with no firmware around it.</summary>
public sealed class DriverTests : IDisposable, ITunnelMemory
{
    private readonly SimulatedBoard _board = new(HostCosts.Esp32, new BoardSettings { Mn63Y = SimulatedWiring.Mn63Y() });
    private readonly Mn63Y1208 _driver;

    public DriverTests()
    {
        _driver = DriverOn(Bus.Open(Mn63Y1208.DefaultAddress, 100_000));
        Assert.Equal(Mn63YResult.Ok, _driver.Start());
    }

    private World World => _board.World;

    private Mn63YModel Chip => _board.Mn63Y;

    private I2cBus Bus => _board.I2c(2);

    public void Dispose()
    {
        _driver.Dispose();
        Assert.Equal("", World.Violations);
    }

    bool ITunnelMemory.Read(TunnelMode mode, int address, byte[] buffer, int offset, int count)
    {
        Array.Fill(buffer, (byte)(address >> 4), offset, count);
        return true;
    }

    bool ITunnelMemory.Write(TunnelMode mode, int address, byte[] buffer, int offset, int count) => false;

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(251, 1, 1)]
    [InlineData(252, 2, 1)]
    [InlineData(254, 2, 1)]
    [InlineData(255, 2, 2)]
    [InlineData(432, 2, 2)]
    public void TransfersAreSplitAtTheChipsLimits(int count, int writes, int reads)
    {
        byte[] data = new SeededRandom(count).Bytes(count + 3);
        int address = Mn63Y1208.UserAreaSize - count;
        Assert.Equal(Mn63YResult.Ok, _driver.Write(address, data, 3, count));
        Assert.Equal(data[3..], Chip.FeRam[address..Mn63Y1208.UserAreaSize]);

        byte[] back = new byte[count + 1];
        int transfers = Bus.Transfers;
        Assert.Equal(Mn63YResult.Ok, _driver.Read(address, back, 1, count));
        Assert.Equal(data[3..], back[1..]);
        Assert.Equal((writes, 2 * reads), (Chip.HostWrites, Bus.Transfers - transfers));
    }

    [Fact]
    public void BadArgumentsReachNoChip()
    {
        int transfers = Bus.Transfers;
        byte[] data = new byte[4];
        Action[] calls =
        [
            () => _driver.Read(-1, data, 0, 1),
            () => _driver.Read(0x1FF, data, 0, 2),
            () => _driver.Read(1, data, 0, int.MaxValue),
            () => _driver.Read(0, data, 2, 3),
            () => _driver.Read(0, null, 0, 0),
            () => _driver.Write(0x1AF, data, 0, 2),
            () => _driver.Write(0, data, 0, -1),
            () => _driver.WriteConfig(0x1AF, data, 0, 2),
            () => _driver.WriteConfig(0x1DF, data, 0, 2),
            () => _driver.WriteConfig(0x1FD, data, 0, 2),
            () => _driver.WriteSystemArea(null),
            () => new Mn63YSystemArea().Qwt = 9,
            () => new Mn63YSystemArea().Awt = 13,
            () => new Mn63YSystemArea().Fwi = 15,
            () => new Mn63YSystemArea().Rosi = 1 << 27,
            () => new Mn63YSystemArea().I2cSlv = 0,
            () => new Mn63YSystemArea().RfType = (RfType)3,
            () => new Mn63YSystemArea().IrqSelRfCommand = (RfCommandInterrupt)1,
            () => new Mn63YSystemArea().SetIdm(data),
            () => _ = new Mn63Y1208((I2cDevice)null, 14),
        ];
        Assert.All(calls, call => Assert.ThrowsAny<ArgumentException>(call));
        Assert.Equal(transfers, Bus.Transfers);
    }

    [Fact]
    public void TheSystemAreaHasTheDatasheetsLayoutAndLeavesConfigAlone()
    {
        Mn63YSystemArea area = new();
        Assert.Equal(Chip.FeRam[0x1E0..0x1FE], area.Bytes);
        (area.Sc, area.Pmm, area.Afi, area.Fwi, area.RfType, area.IdmSel, area.I2cSlv) = (0x12FC, 0x8142, 0x31, 8, RfType.FelicaOnly, true, 0x55);
        (area.Rorf, area.Rosi, area.Security, area.Qwt, area.Awt, area.IntWt, area.ResWt) = (1 << 26, 1 << 8, 1, 8, 12, 1, 2);
        (area.IrqSelRfCommand, area.IrqSelRfDetect) = (RfCommandInterrupt.BeforeResponse, true);
        area.SetIdm([1, 2, 3, 4, 5, 6, 7, 8]);
        Assert.Equal(Mn63YResult.Ok, _driver.WriteConfig(0x1DF, [0xC1], 0, 1));
        Assert.Equal(Mn63YResult.Ok, _driver.WriteConfig(0x1FE, [0xC2, 0xC3], 0, 2));
        Assert.Equal(Mn63YResult.Ok, _driver.WriteSystemArea(area));
        Assert.Equal(Hex.Parse("C1 12FC 0102030405060708 8142 31 80 1155 00000004 00010000 01000000 8C 65 C2C3"), Chip.FeRam[0x1DF..]);

        Mn63YSystemArea back = new();
        Assert.Equal(Mn63YResult.Ok, _driver.ReadSystemArea(back));
        Assert.Equivalent(area, back);
        Assert.Equal((0x12FC, 1 << 26, 12, 2, RfType.FelicaOnly), (back.Sc, back.Rorf, back.Awt, back.ResWt, back.RfType));
        Assert.Equal(area.GetIdm(), back.GetIdm());
    }

    [Fact]
    public void TheSystemAreaAppliesAfterAResetAndOnlyIfEnabled()
    {
        FelicaReader reader = new(World, Chip);
        _driver.WriteSystemArea(new Mn63YSystemArea { Sc = FelicaReader.NdefSystem });
        Assert.Equal(Mn63YResult.Ok, _driver.Reset());
        Assert.False(reader.Poll(FelicaReader.NdefSystem));

        Chip.Config = Mn63YConfig.Valid;
        _driver.WriteSystemArea(new Mn63YSystemArea { Sc = 0x1234, Rosi = 1 });
        Assert.Equal(Mn63YResult.WriteProtected, _driver.Write(0, [1], 0, 1));
        Assert.True(reader.Poll(FelicaReader.NdefSystem));
        Assert.Equal(Mn63YResult.Ok, _driver.Reset());
        Assert.True(reader.Poll(0x1234));

        Chip.Config = Mn63YConfig.BccError;
        Assert.Equal(Mn63YRegister.BccError, Register());
    }

    [Fact]
    public void InterruptsAreReportedUnlessMasked()
    {
        _driver.WriteSystemArea(new Mn63YSystemArea { IrqSelRfCommand = RfCommandInterrupt.AfterWrite, IrqSelRfDetect = true });
        Chip.Config = Mn63YConfig.Valid;
        FelicaReader reader = new(World, Chip);
        const Mn63YInterrupts Both = Mn63YInterrupts.RfDetect | Mn63YInterrupts.RfCommand;
        foreach (Mn63YInterrupts masked in new[] { Mn63YInterrupts.None, Mn63YInterrupts.RfDetect, Mn63YInterrupts.RfCommand, Both })
        {
            Assert.Equal(Mn63YResult.Ok, _driver.MaskInterrupts(masked));
            Assert.True(reader.Poll() && reader.Write(FelicaReader.Memory, 1, new byte[16]));
            Assert.True(Register().HasFlag(Mn63YRegister.FieldDetected));
            Assert.Equal(Mn63YResult.Idle, _driver.Service());
            Assert.Equal(Both & ~masked, _driver.TakeInterrupts());
            reader.FieldOff();
        }
    }

    [Fact]
    public void StoppingRfKeepsTheMasksAndAResetClearsBoth()
    {
        FelicaReader reader = new(World, Chip);
        _driver.MaskInterrupts(Mn63YInterrupts.RfCommand);
        _driver.StopRf();
        Assert.Equal(Mn63YRegister.RfStopped | Mn63YRegister.RfCommandMasked, Register());
        Assert.False(reader.Poll());
        _driver.ResumeRf();
        Assert.Equal(Mn63YRegister.RfCommandMasked, Register());
        Assert.True(reader.Poll());

        Chip.Readings.IsSlow = true;
        _driver.StopRf();
        _driver.Reset();
        Assert.Equal(Mn63YRegister.None, Register());
    }

    [Fact]
    public void BusyIsRetriedWithinTheBoundAndAStartEndsALockUp()
    {
        Chip.Readings.LockUpAnswersBusy = true;
        Chip.LockUp();
        long start = World.Clock.Now;
        Assert.Equal(Mn63YResult.Busy, _driver.ReadRegister(out _));
        Assert.InRange(World.Clock.Now - start, 250 * VirtualClock.Millisecond, 300 * VirtualClock.Millisecond);
        Assert.Equal(Mn63YResult.Ok, _driver.Start());
    }

    [Fact]
    public void ACommandThatMeetsARequestServesItAndThenSucceeds()
    {
        TunnelAnswer answer = null;
        Enter().BeginRead(0xAB0, 2, result => answer = result);
        Assert.Equal(Mn63YResult.Ok, _driver.Write(5, [1, 2, 3], 0, 3));
        Assert.Equal([1, 2, 3], Chip.FeRam[5..8]);
        Assert.Equal([0xAB, 0xAB], answer.Data);
    }

    [Fact]
    public void ARequestBringsVddexBackAndOutlastsAStatusRead()
    {
        TunnelAnswer answer = null;
        _driver.PowerOff();
        Enter().BeginRead(0x120, 1, result => answer = result);
        World.RunUntil(() => !_board.Pin(14).Level, VirtualClock.Second);
        Assert.False(_board.Pin(13).Level);
        Assert.Equal((Mn63YResult.Ok, Mn63YStatus.TunnelReadRequest), (_driver.ReadStatus(out Mn63YStatus status), status));
        Assert.Equal(Mn63YResult.Ok, _driver.Service());
        World.RunFor(VirtualClock.Second);
        Assert.Equal([0x12], answer.Data);
    }

    [Theory]
    [InlineData(0x0, Mn63YResult.BadResponse)]
    [InlineData(0x7, Mn63YResult.Busy)]
    [InlineData(0x8, Mn63YResult.UnimplementedCommand)]
    [InlineData(0x9, Mn63YResult.RequestGone)]
    [InlineData(0xA, Mn63YResult.ParameterError)]
    [InlineData(0xB, Mn63YResult.WriteProtected)]
    [InlineData(0xF, Mn63YResult.BadResponse)]
    public void EachStatusHasItsResultAndGivesNoData(byte status, Mn63YResult expected)
    {
        using Mn63Y1208 driver = DriverOn(new ForgingPort(Bus.Open(Mn63Y1208.DefaultAddress, 100_000), response => response[0] = status));
        byte[] buffer = [0xEE];
        Assert.Equal(expected, driver.Read(0, buffer, 0, 1));
        Assert.Equal([0xEE], buffer);
    }

    [Theory]
    [InlineData(1, 0x50)]
    [InlineData(1, 0xC0)]
    [InlineData(3, 0)]
    [InlineData(3, 255)]
    public void AnImpossibleRequestIsRefused(int index, byte value)
    {
        using Mn63Y1208 driver = DriverOn(new ForgingPort(Bus.Open(Mn63Y1208.DefaultAddress, 100_000), response => response[index] = value));
        driver.Start();
        World.Processor.Run(() => driver.Service() == Mn63YResult.Idle ? 1_000 : 0);
        Assert.Equal(TunnelStatus.Refused, Enter().Read(0, 1).Status);
    }

    private Mn63Y1208 DriverOn(II2cPort port) => new(port, _board.Pin(14), _board.Pin(13), World.Processor, World.Processor) { Tunnel = this };

    private TunnelReader Enter()
    {
        TunnelReader reader = new(_board, felica: false);
        Assert.True(reader.Enter());
        return reader;
    }

    private Mn63YRegister Register()
    {
        Assert.Equal(Mn63YResult.Ok, _driver.ReadRegister(out Mn63YRegister register));
        return register;
    }

    private sealed class ForgingPort(II2cPort port, Action<byte[]> forge) : II2cPort
    {
        public int MaxTransferLength => port.MaxTransferLength;

        public BusStatus Write(byte[] data, int offset, int count) => port.Write(data, offset, count);

        public BusStatus Read(byte[] data, int offset, int count)
        {
            BusStatus status = port.Read(data, offset, count);
            forge(data);
            return status;
        }

        public BusStatus WriteRead(byte[] send, int sendOffset, int sendCount, byte[] receive, int receiveOffset, int receiveCount) => throw new NotSupportedException();
    }
}
