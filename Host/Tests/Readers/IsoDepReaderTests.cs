using Firmware.Simulation;
using Firmware.Simulation.Readers;
using Firmware.Simulation.Rf;
using Xunit;

namespace Host.Tests.Readers;

public sealed class IsoDepReaderTests
{
    private const long Millisecond = VirtualClock.Millisecond;
    private static readonly byte[] Select = Hex.Parse("00A4000C020103");
    private static readonly byte[] Success = [0x90, 0x00];

    private readonly MemoryTag _tag = new();
    private readonly IsoDepReader _reader;

    public IsoDepReaderTests() => _reader = new IsoDepReader(_tag.World, _tag);

    [Theory]
    [InlineData(0x00, 848, 106, "08")]
    [InlineData(0xF7, 106, 106, "08")]
    [InlineData(0xF7, 848, 848, "F8")]
    [InlineData(0xF7, 424, 424, "A8")]
    [InlineData(0x91, 848, 212, "58")]
    [InlineData(0x71, 848, 212, "58")]
    public void AsksForTheHighestRateThatBothSidesAllow(byte offered, int most, int expected, string param2)
    {
        _tag.Card.ProtocolInfo[0] = offered;
        _tag.Card.Pupi = [1, 2, 3, 4];
        _reader.MaxKbps = most;

        Assert.True(_reader.Activate());

        Assert.Equal(["050000", $"1D0102030400{param2}0100"], _tag.Frames);
        Assert.Equal(expected, _reader.Kbps);
        Assert.Equal(Success, _reader.Transceive(Select));
    }

    [Fact]
    public void GivesUpOnAnEmptyField()
    {
        _tag.FramesToMiss = int.MaxValue;

        Assert.False(_reader.Activate());

        Assert.Equal("no tag answers", _reader.Error);
        Assert.InRange(_tag.World.Clock.Now, 0, VirtualClock.Second);
    }

    [Fact]
    public void ChainsInBothDirections()
    {
        _tag.Card.ProtocolInfo[1] = 0x01;
        _tag.Respond = _tag.Card.Answer;
        byte[] apdu = new SeededRandom(1).Bytes(600);
        _reader.Activate();

        Assert.Equal(apdu, _reader.Transceive(apdu));

        Assert.Equal(14, _tag.Frames.Max(frame => frame.Length / 2));
        Assert.Equal((1, 0), (_reader.Apdus, _reader.Timeouts));
    }

    [Fact]
    public void AddsNoPauseOfItsOwn()
    {
        _reader.Activate();
        long start = _tag.World.Clock.Now;

        _reader.BeginTransceive(Select, _ => _reader.BeginTransceive(Select, _ => { }));
        long exchange = RfLink.AirTime(RfTechnology.TypeB, 106, 8) + 300_000 + RfLink.AirTime(RfTechnology.TypeB, 106, 3);
        _tag.World.Clock.AdvanceTo(start + (2 * exchange) - 1);
        Assert.True(_reader.IsBusy);
        _tag.World.Clock.Advance(1);

        Assert.False(_reader.IsBusy);
    }

    [Theory]
    [InlineData(77, 0)]
    [InlineData(100, 1)]
    [InlineData(200, 2)]
    public void AsksAgainOnceTheFrameWaitingTimeHasPassed(int milliseconds, int timeouts)
    {
        AnswerAfter(milliseconds);
        _reader.Activate();

        Assert.Equal(Success, _reader.Transceive(Select));

        Assert.Equal((timeouts, milliseconds * Millisecond), (_reader.Timeouts, _reader.SlowestAnswer));
    }

    [Fact]
    public void LosesATagThatStaysSilent()
    {
        AnswerAfter(300);
        _reader.Activate();

        Assert.Null(_reader.Transceive(Select));

        Assert.Equal(["B2", "B2"], _tag.Frames[^2..]);
        Assert.Equal((3, false, "the tag does not answer"), (_reader.Timeouts, _reader.IsActive, _reader.Error));
    }

    [Fact]
    public void RepeatsABlockThatTheTagMissed()
    {
        _reader.Activate();
        _tag.FramesToMiss = 1;

        Assert.Equal(Success, _reader.Transceive(Select));

        Assert.Equal(["0200A4000C020103", "B2", "0200A4000C020103"], _tag.Frames[2..]);
    }

    [Theory]
    [InlineData(2000, true)]
    [InlineData(500, false)]
    public void GrantsAnExtensionWithinItsOwnLimit(int limit, bool answered)
    {
        AnswerAfter(700);
        _tag.Respond += _ => _tag.Card.RequestMoreTime(10);
        _reader.ApduTimeLimit = limit * Millisecond;
        _reader.Activate();

        Assert.Equal(answered, _reader.Transceive(Select) is not null);

        Assert.Equal((1, 0, answered ? 700 * Millisecond : 0), (_reader.WaitExtensions, _reader.Timeouts, _reader.SlowestAnswer));
    }

    [Fact]
    public void WakesATagThatItDeselected()
    {
        _reader.Activate();

        Assert.True(_reader.CheckPresence());
        Assert.True(_reader.Deselect());
        Assert.False(_reader.CheckPresence());
        Assert.True(_reader.Activate());

        Assert.Equal(["B2", "C2", "050008"], _tag.Frames[2..5]);
    }

    [Fact]
    public void ACommandWaitsForAPresenceCheckUnderWay()
    {
        _reader.PresenceInterval = 125 * Millisecond;
        _reader.PresenceApdu = [];
        _reader.Activate();
        _tag.World.RunFor((125 * Millisecond) + 1);

        Assert.Equal(Success, _reader.Transceive(Select));

        Assert.Equal(["02", "0300A4000C020103"], _tag.Frames[2..]);
        Assert.Equal(1, _reader.Apdus);
    }

    [Theory]
    [InlineData((int)CutPhase.BeforeCommand, 1, false)]
    [InlineData((int)CutPhase.BeforeAnswer, 2, false)]
    [InlineData((int)CutPhase.AfterAnswer, 2, true)]
    public void CutsTheFieldOnceWhereAsked(int phase, int received, bool answered)
    {
        _reader.Activate();
        _reader.CutFieldAt(1, (CutPhase)phase);

        Assert.NotNull(_reader.Transceive(Select));
        Assert.Equal(answered, _reader.Transceive(Select) is not null);

        Assert.Equal((received, true, false), (_tag.Commands.Count, _reader.WasCut, _reader.IsFieldOn));
        Assert.True(_reader.Activate());
        Assert.NotNull(_reader.Transceive(Select));
    }

    private void AnswerAfter(int milliseconds)
    {
        Alarm answer = _tag.World.Clock.CreateAlarm(() => _tag.Card.Answer(Success));
        _tag.Respond = _ => answer.SetAfter(milliseconds * Millisecond);
    }
}
