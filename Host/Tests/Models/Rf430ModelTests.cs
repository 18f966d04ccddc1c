using Firmware.Drivers.Ports;
using Firmware.Simulation;
using Firmware.Simulation.Buses;
using Firmware.Simulation.Rf430;
using Xunit;
using static Host.Tests.Models.Rf430Bench;

namespace Host.Tests.Models;

/// <summary>The wired side of the model: reset, pins, registers and the rules that it enforces.</summary>
public class Rf430ModelTests
{
    private static readonly Dictionary<string, Action<Rf430Bench>> Slips = new()
    {
        ["SCL above 400 kHz"] = b =>
        {
            b.ClockHz = 1_000_000;
            b.Get(Status);
        },
        ["START while I2C_READY is low"] = b =>
        {
            b.Patch().Open().ReadBinary(0, 2).Wait(56);
            b.Get(Flags);
        },
        ["write before t_Ready"] = b =>
        {
            b.Chip.Readings.AcksBeforeReady = true;
            b.Set(Control, 1).Set(Control, 2);
        },
        ["read without a two-byte address"] = b => b.Transfer([], new byte[2]),
        ["write of fewer than 2 data bytes"] = b => b.Write(0, 1),
        ["access outside one range"] = b => b.Write(2999, 1, 2),
        ["write of half a register"] = b => b.Write(Length + 1, 1, 2),
        ["register is read-only"] = b => b.Set(Status, 0),
        ["reserved bit set"] = b => b.Set(Flags, 0xFFFF),
        ["SWTX outside 1 to 59"] = b => b.Set(Swtx, 60),
        ["reserved watchdog period"] = b => b.Set(Watchdog, 7),
        ["watchdog expired"] = b => b.Set(Watchdog, 1).Wait(1401),
        ["CRC outside the buffer"] = b => b.Set(0xFFF2, 2).Set(0xFFF4, 3000),
        ["bad BIP-8 write"] = b => b.Set(Control, 0x20).Write(0, 1, 2, 4),
        ["BIP-8 read is not 3 bytes"] = b => b.Set(Control, 0x20).Get(Status),
        ["test mode is locked"] = b => b.Set(Control, 0x80),
        ["test mode after Control was set"] = b => b.Set(Control, 2).InTestMode(_ => { }),
        ["wrong test key, or test mode not left"] = b => b.Set(Key, 0x4E).Set(Control, 0x80).Set(Key, 0),
        ["Control set before test mode was locked"] = b => b.Set(Key, 0x4E).Set(Control, 2),
        ["unknown write in test mode"] = b => b.InTestMode(t => t.Set(0x2A98, 0x0650)),
        ["hook without the patch"] = b => b.Set(Key, 0x4E).Set(Control, 0x80).Set(0x2AAE, 0x2AD0),
        ["Interrupt Serviced with no request"] = b => b.Open().Serve(),
        ["Interrupt Serviced before the flag was cleared"] = b => b.Open().Command(SelectFile).Set(Response, 1),
        ["read served with no data"] = b => b.Open().ReadBinary(0, 2).Supply(0).Serve(),
        ["Block Length counts unwritten bytes"] = b => b.Open().ReadBinary(0, 4).Supply(2).Set(Length, 4).Serve(),
        ["Block Length passes the buffer's end"] = b => b.Open().ReadBinary(0, 4).Supply(4).Set(Length, 3001).Serve(),
        ["cached bytes overwritten"] = b => b.Open().ReadBinary(0, 2).Supply(10).Serve().Write(4, 1, 2),
        ["Extra Data with no prefetch"] = b => b.Open().Set(Response, 8),
        ["Extra Data before the flag was cleared"] = b => Prefetching(b).Supply(0).Set(Response, 8),
        ["Extra Data without Block Length"] = b => Prefetching(b).Set(Flags, 0x100).Set(Response, 8),
        ["no answer within the frame waiting time"] = b => b.Open().ReadBinary(0, 2).Wait(77.4),
    };

    public static TheoryData<string> Rules => [.. Slips.Keys];

    [Theory]
    [MemberData(nameof(Rules))]
    public void ASlipBreaksItsRuleAndNoOther(string rule)
    {
        var b = new Rf430Bench();
        Slips[rule](b);
        Assert.EndsWith($": {rule}\n", b.World.Violations, StringComparison.Ordinal);
        Assert.Equal(1, b.World.ViolationCount);
    }

    [Theory]
    [InlineData("software")]
    [InlineData("pin")]
    [InlineData("power")]
    [InlineData("brown-out")]
    [InlineData("unplugged")]
    public void AResetClearsEverythingAndTakes20Ms(string cause)
    {
        var b = new Rf430Bench().Patch().Set(Swtx, 9).Set(0, 0x1234).Set(Control, 0x16);
        Action<bool> supply = cause switch
        {
            "pin" => b.Reset.Drive,
            "power" => b.World.SetPower,
            "unplugged" => on => b.Chip.IsPresent = on,
            _ => null,
        };
        if (supply != null)
        {
            supply(false);
            b.Wait(50);
            Assert.Equal(BusStatus.NotAcknowledged, b.Write(0, 1, 2));
            supply(true);
        }
        else if (cause == "software")
        {
            b.Set(Control, 1);
        }
        else
        {
            b.Chip.BrownOut();
        }

        b.Wait(19.9);
        Assert.Equal(BusStatus.NotAcknowledged, b.Write(0, 1, 2));
        b.Wait(0.1);
        Assert.Equal([1, 0, 1, 0x0100, 0], new[] { Status, Control, Swtx, 0xFFEE, 0 }.Select(b.Get));
        Assert.False(b.Chip.IsPatched);
        b.AssertClean();
    }

    [Fact]
    public void AChipThatAcknowledgesEarlyShowsThatItIsNotReady()
    {
        var b = new Rf430Bench(new() { AcksBeforeReady = true }).Set(Control, 1);
        Assert.Equal(0, b.Get(Status));
        b.AssertClean();
    }

    [Fact]
    public void ForbiddenWritesChangeNothing()
    {
        var b = new Rf430Bench();
        b.Write(2998, 7);
        b.Write(2998, 1, 2, 3);
        Assert.Equal(0, b.Get(2998));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void BurstsFollowTheReading(bool broken)
    {
        var b = new Rf430Bench(new() { NoRegisterBursts = broken });
        b.Write(Offset, 1, 2, 3, 4);
        Assert.Equal(broken ? 0 : 0x0403, b.Get(Length));
        Assert.Equal(!broken, b.Read(Offset, 4) == "01020304");
        b.AssertClean();
    }

    // Each level is 0, 1, or Z for a line that follows its pull resistor.
    [Theory]
    [InlineData(0x10, "ZZ")]
    [InlineData(0x04, "Z0")]
    [InlineData(0x0C, "Z1")]
    [InlineData(0x14, "10")]
    [InlineData(0x1C, "01")]
    public void IntoFollowsControl(int control, string idleThenPending)
    {
        var b = new Rf430Bench().Set(Control, control);
        string Level()
        {
            b.Into.PullUp = false;
            bool high = b.Into.Level;
            b.Into.PullUp = true;
            return high ? "1" : b.Into.Level ? "Z" : "0";
        }

        b.Chip.RaiseGenericError();
        string masked = Level();
        b.Set(Enable, 0x80);
        Assert.Equal(idleThenPending, masked + Level());
        b.Set(Flags, 0x80);
        Assert.Equal(masked, Level());
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 0)]
    public void AHostIsHeldToReadyOnlyIfItIsWired(bool wired, int violations)
    {
        var b = new Rf430Bench(new() { WorkTakesTime = true }, wired);
        b.Bus.Open(0x18, 400_000).Write(new byte[4], 0, 4);
        Assert.Equal(!wired, b.Ready.Level);
        b.Get(Status);
        Assert.Equal(violations, b.World.ViolationCount);
    }

    [Fact]
    public void Bip8GuardsBothDirections()
    {
        var b = new Rf430Bench().Set(Control, 0x20);
        b.Write(0x0102, 0x10, 0x40, 0x53);
        Assert.Equal("104053", b.Read(0x0102, 3));
        b.AssertClean();
        b.Write(0x0102, 0x11, 0x40, 0x53);
        Assert.Equal("104053", b.Read(0x0102, 3));
        Assert.Equal("100017", b.Read(Flags, 3));
    }

    // The expected values are those of Python's binascii.crc_hqx(data, 0xFFFF).
    [Theory]
    [InlineData(false, 0x7FF3)]
    [InlineData(true, 0xAE11)]
    public void TheCrcUnitIsCcitt(bool lowBitFirst, int expected)
    {
        var b = new Rf430Bench(new() { CrcTakesLowBitFirst = lowBitFirst, WorkTakesTime = true });
        b.Write(10, "12345678"u8.ToArray());
        b.Set(0xFFF2, 10).Set(0xFFF4, 200);
        Assert.Equal(3, b.Get(Status));
        b.Wait(1);
        Assert.Equal([1, 8, expected], new[] { Status, Flags, 0xFFF6 }.Select(b.Get));
        b.AssertClean();
    }

    [Fact]
    public void AnAccessFeedsTheWatchdogAndSilenceResetsTheChip()
    {
        var b = new Rf430Bench().Set(Watchdog, 1);
        b.Wait(1399);
        b.Get(Status);
        b.Wait(1399);
        Assert.Equal(1, b.Get(Watchdog));
        b.AssertClean();
        b.Wait(1421);
        Assert.Equal(0, b.Get(Watchdog));
    }

    [Theory]
    [InlineData(0x40, 0, true)]
    [InlineData(0x00, 0, false)]
    [InlineData(0x42, 0, false)]
    [InlineData(0x40, 1, false)]
    public void StandbyNeedsRfAndTheWatchdogOff(int control, int watchdog, bool standby) =>
        Assert.Equal(standby, new Rf430Bench().Set(Control, control).Set(Watchdog, watchdog).Chip.IsInStandby);

    [Fact]
    public void TheDataRateSequenceChangesAtqbAndClearsControl()
    {
        var b = new Rf430Bench().InTestMode(t => t.Set(0x2ABA, 0xF7));
        Assert.Equal(0, b.Get(Control));
        b.Set(Control, 2).Link.SetField(true);
        Assert.EndsWith("F78181", b.Exchange("050000"), StringComparison.Ordinal);
        b.AssertClean();
    }

    [Fact]
    public void TheShortErrataSequenceRevivesRfButIsNoPatch()
    {
        var b = new Rf430Bench(new() { NeedsInitFix = true }).Set(Control, 2);
        b.Link.SetField(true);
        Assert.Null(b.Exchange("050000"));
        b.Set(Control, 0).InTestMode(t => t.Set(0x2A66, 0)).Open().AssertClean();
        Assert.False(b.Chip.IsPatched);
    }

    [Fact]
    public void AGenericErrorSilencesRfUntilAReset()
    {
        var b = new Rf430Bench().Open().ReadBinary(0, 2);
        b.Chip.RaiseGenericError();
        Assert.Null(b.Supply(2).Serve().Exchange("050000"));
        Assert.Equal(0x80, b.Get(Flags));
        b.Set(Control, 1).Wait(100);
        b.Open().AssertClean();
    }

    [Fact]
    public void FaultsAreNotHeldAgainstTheHostButLaterSlipsAre()
    {
        var b = new Rf430Bench().Open().Command(SelectFile);
        b.Bus.Fail(BusFault.Cut, after: 0);
        b.Set(Flags, 0x20).Serve(3).Answer();
        b.Bus.Fail(BusFault.Unconfirmed, after: 1);
        Assert.Equal("9000", b.Command(SelectFile).Serve(3).Set(Response, 3).Answer());
        b.Command(SelectFile).Serve(3).AssertClean();
        b.Write(0, 1);
        Assert.Equal(1, b.World.ViolationCount);
    }

    [Fact]
    public void ARepeatWithNoFaultBeforeItIsASlip() =>
        Assert.Equal(1, new Rf430Bench().Open().Set(Response, 3).World.ViolationCount);

    [Fact]
    public void ADeadlineMissedOnAFailingBusIsNoViolation()
    {
        var b = new Rf430Bench().Open().Command(SelectFile);
        b.Bus.Fail(BusFault.Refused, after: 0, count: 2);
        b.Serve(3).Wait(100);
        b.AssertClean();
    }

    [Fact]
    public void TheTraceNamesRegistersAndCommands()
    {
        var b = new Rf430Bench().Open();
        var lines = new List<string>();
        b.World.Trace = (_, text) => lines.Add(text);
        b.ReadBinary(16, 2).Supply(2).Serve().Read(Start, 4);
        Assert.Subset(
            lines.ToHashSet(),
            new HashSet<string> { "Read Binary 2 at 16", "write Buffer[0], 2 bytes", "write Flags=0020", "read BufferStart=0000 FileOffset=0010", "answer 9000 with 2 bytes" });
    }

    [Fact]
    public void EachBitSetsASwitchOfItsOwn()
    {
        var switches = typeof(Rf430Readings).GetProperties();
        var set = Enumerable.Range(0, Rf430Readings.Switches).Select(bit => switches.Single(s => (bool)s.GetValue(new Rf430Readings(1 << bit))));
        Assert.Equal(switches, set);
    }

    [Fact]
    public void TheBoardFitsTheChipWhereItsSettingsSay()
    {
        var board = new SimulatedBoard(HostCosts.Ideal, new() { Rf430 = SimulatedWiring.Rf430() });
        board.World.RunFor(20 * VirtualClock.Millisecond);
        Assert.Equal(BusStatus.Ok, board.I2c(1).Open(0x18, 100_000).Write([0xFF, 0xFE, 0x1C, 0x00], 0, 4));
        Assert.False(board.Pin(board.Settings.Rf430.IntoPin).Level);
    }

    private static Rf430Bench Prefetching(Rf430Bench b) => b.Open(interrupts: 0x1E0).ReadBinary(0, 2).Supply(2).Serve();
}
