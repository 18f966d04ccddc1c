using Firmware.Drivers.Clrc663;
using Firmware.Simulation;
using Firmware.Simulation.Buses;
using Firmware.Simulation.Labels;
using Xunit;

namespace Host.Tests.Labels;

public class Clrc663ReaderTests
{
    private const int FirstVersion = 0x01;
    private const int SlowEepromReads = 0x04;
    private static readonly byte[] Reqa = [0x26];

    [Theory]
    [InlineData(0, 0x1A)]
    [InlineData(FirstVersion, 0x18)]
    public void BothVersionsAreFound(int readings, int version) => Assert.Equal(version, new ReaderRig(readings).Reader.Version);

    [Theory]
    [InlineData(Clrc663Errors.IntegErr, RfStatus.IntegrityError)]
    [InlineData(Clrc663Errors.ProtErr, RfStatus.ProtocolError)]
    [InlineData(Clrc663Errors.CollDet, RfStatus.Collision)]
    [InlineData(Clrc663Errors.CollDet | Clrc663Errors.IntegErr, RfStatus.Collision)]
    [InlineData(Clrc663Errors.NoDataErr, RfStatus.FifoError)]
    [InlineData(Clrc663Errors.MinFrameErr, RfStatus.ProtocolError)]
    [InlineData(Clrc663Errors.FifoOvl, RfStatus.FifoError)]
    [InlineData(Clrc663Errors.FifoWrErr, RfStatus.FifoError)]
    public void EveryErrorBitIsReportedAndSpoilsOnlyItsOwnExchange(Clrc663Errors errors, RfStatus expected)
    {
        ReaderRig rig = WithTag(new ReaderRig());
        rig.Chip.FailNextReception((int)errors);
        Assert.Equal((expected, errors), (Request(rig), rig.Reader.Errors));
        rig.ResetField();
        Assert.Equal((RfStatus.Ok, 2, ""), (Request(rig), rig.Reader.AnswerLength, rig.World.Violations));
    }

    [Fact]
    public void AFailedEepromCommandIsReportedAndSpoilsNoExchange()
    {
        ReaderRig rig = WithTag(new ReaderRig());
        Assert.Equal((RfStatus.EepromError, Clrc663Errors.EeErr), (rig.Reader.Execute(Clrc663Command.WriteE2, 0x00, 0x01, 0xFF), rig.Reader.Errors));
        Assert.Equal(RfStatus.Ok, Request(rig));
    }

    [Fact]
    public void CommandsTakeAndGiveTheirDataThroughTheFifo()
    {
        ReaderRig rig = new(SlowEepromReads);
        Assert.Equal(RfStatus.Ok, rig.Reader.Execute(Clrc663Command.WriteE2Page, 0x10, 1, 2, 3));
        Assert.Equal(RfStatus.Ok, rig.Reader.Execute(Clrc663Command.ReadE2, 0x04, 0x00, 3));
        Assert.Equal("010203", Hex.Format(rig.Reader.Answer, 0, rig.Reader.AnswerLength));
        Assert.Equal((RfStatus.Ok, 255, ""), (rig.Reader.Execute(Clrc663Command.ReadRnr), rig.Reader.AnswerLength, rig.World.Violations));
    }

    [Fact]
    public void ADirectRegisterSetEqualsTheOneThatLoadRegFinds()
    {
        ReaderRig rig = new(SlowEepromReads);
        byte[] Registers() => [.. Enumerable.Range(0x28, 18).Select(rig.Chip.Peek)];
        foreach (Clrc663Protocol protocol in (Clrc663Protocol[])[Clrc663Protocol.Iso14443A106, Clrc663Protocol.Iso15693])
        {
            Assert.Equal(RfStatus.Ok, rig.Reader.LoadProtocol(new Clrc663RegisterSet(protocol)));
            byte[] direct = Registers();
            Assert.Equal(RfStatus.Ok, rig.Reader.LoadRegisters(protocol == Clrc663Protocol.Iso15693 ? 0x194 : 0x0C0));
            Assert.Equal(direct, Registers());
        }

        rig.Lay(new Iso15693TagModel(rig.World, Hex.Parse("01020304050607E0")));
        Iso15693Inventory inventory = new(rig.Reader);
        Assert.Equal((RfStatus.Ok, 1, ""), (inventory.Run(), inventory.Count, rig.World.Violations));
    }

    [Fact]
    public void AntennaValuesOutlastExchangesAndSwitchingTheField()
    {
        ReaderRig rig = new();
        rig.Reader.SetField(false);
        Clrc663RegisterSet antenna = new(Clrc663Protocol.Iso14443A106) { [Clrc663Register.DrvMode] = 0x8A, [Clrc663Register.TxAmp] = 0x08 };
        Assert.Equal((RfStatus.Ok, false), (rig.Reader.LoadProtocol(antenna), rig.Chip.Field.IsOn));
        Assert.Equal(RfStatus.Ok, rig.Reader.WriteRegister(Clrc663Register.RxThreshold, 0x32));
        Assert.Equal(RfStatus.Ok, Request(WithTag(rig)));
        Assert.Equal((0x8A, 0x08), (rig.Chip.Peek(0x28), rig.Chip.Peek(0x29)));
        Assert.Equal((RfStatus.Ok, 0x32), (rig.Reader.ReadRegister(Clrc663Register.RxThreshold, out byte value), value));
    }

    [Theory]
    [InlineData(1_000)]
    [InlineData(Clrc663Reader.LongestTimeoutMicroseconds)]
    public void TheChipsTimerEndsAnExchangeWithoutAnswer(int microseconds)
    {
        ReaderRig rig = new();
        long start = rig.World.Processor.Microseconds;
        Assert.Equal(RfStatus.Timeout, rig.Reader.Transceive(Reqa, 7, Framing.Plain, microseconds));
        Assert.InRange(rig.World.Processor.Microseconds - start, microseconds, microseconds + 1_500);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void AFreeTimerRunsBesideExchanges(int timer)
    {
        ReaderRig rig = new();
        for (int run = 0; run < 2; run++)
        {
            Assert.Equal(RfStatus.Ok, rig.Reader.StartTimer(timer, 50_000));
            rig.World.Processor.Sleep(49);
            Assert.Equal((RfStatus.Ok, false), (rig.Reader.ReadTimer(timer, out bool expired), expired));
            rig.World.Processor.Sleep(2);
            Request(rig);
            Assert.Equal((RfStatus.Ok, true, ""), (rig.Reader.ReadTimer(timer, out expired), expired, rig.World.Violations));
        }
    }

    [Fact]
    public void ABrokenIrqWireOnlyCostsTime() => Assert.Equal(RfStatus.Ok, Request(WithTag(new ReaderRig(irqWireIsBroken: true))));

    [Fact]
    public void APollNeverSleepsAndMakesOneTransferAtMost()
    {
        ReaderRig rig = WithTag(new ReaderRig());
        Iso14443A selector = new(rig.Reader);
        int transfers = rig.Bus.Transfers;
        selector.BeginSelect();
        RfStatus status;
        do
        {
            long start = rig.World.Processor.Microseconds;
            status = selector.Poll();
            Assert.InRange(rig.Bus.Transfers - transfers, 0, 1);
            Assert.InRange(rig.World.Processor.Microseconds - start, 0, 50);
            transfers = rig.Bus.Transfers;
            rig.World.RunFor(100 * VirtualClock.Microsecond);
        }
        while (status == RfStatus.Busy);
        Assert.Equal(RfStatus.Ok, status);
    }

    [Theory]
    [InlineData(true, RfStatus.NoChip)]
    [InlineData(false, RfStatus.BusError)]
    public void AfterABrownOutOrAFailedTransferNothingRunsUntilAReset(bool brownOut, RfStatus expected)
    {
        ReaderRig rig = WithTag(new ReaderRig());
        if (brownOut)
        {
            rig.Chip.BrownOut();
        }
        else
        {
            rig.Bus.Fail(BusFault.Cut, after: 2);
        }

        Assert.Equal((expected, RfStatus.NoChip, false), (Request(rig), Request(rig), rig.Reader.IsReady));
        Assert.Equal((RfStatus.Ok, RfStatus.Ok, RfStatus.Ok, ""), (rig.Reader.Reset(), rig.Reader.SetField(true), Request(rig), rig.World.Violations));
    }

    [Fact]
    public void BadArgumentsReachNoChipAndTheLongestFrameFits()
    {
        ReaderRig rig = new();
        Clrc663Reader reader = rig.Reader;
        int transfers = rig.Bus.Transfers;
        RfStatus[] refused =
        [
            reader.Transceive(null, 8, Framing.Plain, 1), reader.Transceive(Reqa, 9, Framing.Plain, 1), reader.Transceive(Reqa, -1, Framing.Plain, 1),
            reader.Transceive(Reqa, 7, Framing.Crc, 1), reader.Transceive(Reqa, 7, Framing.Plain, 0), reader.Transceive(Reqa, 7, Framing.Plain, 309_001),
            reader.Transceive(new byte[256], 8 * 256, Framing.Crc, 1), reader.Execute(Clrc663Command.SoftReset), reader.LoadProtocol(null),
            reader.LoadRegisters(0), reader.StartTimer(0, 1), reader.ReadTimer(4, out _), reader.WriteRegister(Clrc663Register.Irq1En, 0),
        ];
        Assert.All(refused, status => Assert.Equal(RfStatus.BadArgument, status));
        Assert.Equal(transfers, rig.Bus.Transfers);
        Assert.Equal((RfStatus.Timeout, ""), (reader.Transceive(new byte[255], 8 * 255, Framing.Crc, 1_000), rig.World.Violations));
    }

    private static ReaderRig WithTag(ReaderRig rig)
    {
        rig.Lay(new TypeATagModel(rig.World, [1, 2, 3, 4]));
        return rig;
    }

    private static RfStatus Request(ReaderRig rig) => rig.Reader.Transceive(Reqa, 7, Framing.Plain, 1_000);
}
