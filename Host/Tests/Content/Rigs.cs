using Firmware.Core.Settings;
using Firmware.Simulation;
using Firmware.Simulation.Readers;
using Firmware.Simulation.Rf430;
using Firmware.Tests.Content;
using StandIns;
using Xunit;

namespace Host.Tests.Content;

internal static class Rigs
{
    public static readonly TheoryData<int> Styles = [.. Enum.GetValues<ReaderStyle>().Select(style => (int)style)];

    /// <summary>A rig whose firmware runs through the adapters and stand-ins, on the ESP32's costs unless others are given.</summary>
    public static ContentRig Desktop(int style = 0, int storedLength = 700, int readings = 0, HostCosts host = null, Rf430Settings wiring = null)
    {
        DesktopBoard board = new(host ?? HostCosts.Esp32, new BoardSettings { Rf430 = wiring ?? SimulatedWiring.Rf430() });
        board.Rf430.Readings = new Rf430Readings(readings);
        return new ContentRig(board, ContentRig.Message(1, storedLength), (ReaderStyle)style);
    }

    /// <summary>Asserts that the next tap gets one of the two messages whole, and says whether it was the new one.</summary>
    public static bool ServesOldOrNew(this ContentRig rig, byte[] written, string step)
    {
        byte[] served = rig.ReadAtNextTap();
        Assert.True(served.SequenceEqual(written) || served.SequenceEqual(rig.Stored), $"A mixed message after {step}");
        Assert.True(rig.Board.World.ViolationCount == 0, $"{step}: {rig.Board.World.Violations}");
        return served.SequenceEqual(written);
    }

    public static string Update(this ContentRig rig, int position, ReadOnlySpan<byte> data) =>
        rig.Send($"00D6{position:X4}{data.Length:X2}{Convert.ToHexString(data)}");

    public static byte[] WithNlen(byte[] message) => [(byte)(message.Length >> 8), (byte)message.Length, .. message];
}
