using Firmware.Simulation;
using Firmware.Simulation.Rf;
using Xunit;

namespace Host.Tests.Models;

public class TypeBCardTests
{
    private const string Atqb = "500102030400000000008181";
    private const string Declare = $"050000>{Atqb} ";
    private const string Activate = $"{Declare}1D0102030400080100>00 ";
    private const string Thirteen = "00112233445566778899AABBCC";

    private readonly World _world = new(HostCosts.Ideal);
    private readonly TypeBCard _card;
    private readonly RfLink _link;
    private string _heard;

    // The card's owner echoes each APDU but FF, which it keeps.
    public TypeBCardTests()
    {
        _card = new TypeBCard(_world, apdu =>
        {
            if (apdu[0] != 0xFF)
            {
                _card.Answer(apdu);
            }
        });
        _card.Pupi = [1, 2, 3, 4];
        _card.Afi = 0x21;
        _link = new RfLink(_world, _card) { Heard = frame => _heard = Hex.Format(frame) };
        _link.SetField(true);
    }

    [Theory]
    [InlineData($"053000> 052200> 052000>{Atqb} 052100>{Atqb}")]
    [InlineData($"1D0102030400080100> {Declare}1D0102030500080100> 02AA>")]
    [InlineData($"{Declare}5001020304>00 050000> 050008>{Atqb}")]
    [InlineData($"{Activate}050000> 02AA>02AA 03BB>03BB C2>C2 02AA> 050000> 050008>{Atqb}")]
    [InlineData($"{Activate}02>02 03AA>03AA")]
    [InlineData($"{Activate}B2>A3 02AA>02AA B2>02AA A2>02AA B3>A2 03BB>03BB")]
    [InlineData($"{Activate}12AA>A2 B2>A2 13BB>A3 02CC>02AABBCC")]
    [InlineData($"{Declare}1D0102030400000100>00 02{Thirteen}DD>12{Thirteen} B2>12{Thirteen} A3>03DD 02AA>02AA")]
    [InlineData($"{Declare}1D0102030400080105>05 02AA> 0A04AA> 0A05AA>0A05AA CA05>CA05")]
    [InlineData($"{Activate}0A00AA>0A00AA 03BB>03BB 06AA> 0A>")]
    [InlineData($"{Activate}02FF> B2> C2> 03AA>")]
    public void FramesGetTheirAnswers(string script) => Play(script);

    [Fact]
    public void TheCardAnswersInOneSlotOfSixteen()
    {
        string[] frames = ["050004", .. Enumerable.Range(1, 15).Select(slot => $"{slot:X}5")];
        Assert.Equal(Atqb, string.Concat(frames.Select(frame => Exchange(frame))));
    }

    [Fact]
    public void TheAnswerToAttribCarriesMbli()
    {
        _card.Mbli = 1;
        Play($"{Declare}1D0102030400080102>12");
    }

    [Fact]
    public void AttribSetsTheBitRateUntilDeselect()
    {
        Play($"{Declare}1D0102030400F80100>00 02AA>");
        Assert.Equal("C2", Exchange("C2", 848));
        Play($"050008>{Atqb}");
    }

    [Fact]
    public void AFrameLongerThanTheCardsFrameSizeIsLost()
    {
        Play(Activate.Trim());
        Assert.Equal("", Exchange("02" + new string('0', 2 * 254)));
        Assert.Equal(2 * 254, Exchange("02" + new string('0', 2 * 253)).Length);
    }

    [Fact]
    public void AnAnswerWaitsForTheEndOfAWaitTimeExtension()
    {
        Play($"{Activate}02FF>");
        _card.RequestMoreTime(2);
        _world.RunFor(VirtualClock.Second);
        Assert.Equal("F202", _heard);
        Play("B2>F202");
        _card.Answer([0x90, 0x00]);
        Play("F201> F202>029000");
    }

    [Fact]
    public void AnAnswerForAReaderThatHasGoneIsDropped()
    {
        Play($"{Activate}02FF>");
        _link.SetField(false);
        _link.SetField(true);
        _card.Answer([0x90, 0x00]);
        Assert.False(_link.IsReplying);
    }

    // A script is pairs of "frame>answer"; an empty answer is silence.
    private void Play(string script) =>
        Assert.Equal(script, string.Join(' ', script.Split(' ').Select(step => step.Split('>')[0]).Select(frame => $"{frame}>{Exchange(frame)}")));

    private string Exchange(string frame, int kbps = 106)
    {
        _heard = "";
        _link.Send(RfTechnology.TypeB, kbps, Hex.Parse(frame));
        _world.RunFor(60 * VirtualClock.Millisecond);
        return _heard;
    }
}
