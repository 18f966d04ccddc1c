using Firmware.Simulation;

namespace Host.Cli.Sim;

internal sealed partial class SimBoard
{
    /// <summary>The chip's 512 bytes, by address, in the <c>--state</c> folder.</summary>
    private const string FeRamFile = "mn63y1208.feram";
    private const long FeRamSavePeriod = 50 * VirtualClock.Millisecond;

    private void KeepFeRam()
    {
        if (_state is null || Board.Settings.Mn63Y is null)
        {
            return;
        }

        byte[] feRam = Board.Mn63Y.FeRam;
        if (StoredFiles.GetValueOrDefault(FeRamFile) is byte[] stored)
        {
            (stored.Length == feRam.Length ? stored : throw new RefusedException($"{FeRamFile} in --state has {stored.Length} bytes, not {feRam.Length}"))
                .CopyTo(feRam, 0);
        }

        // The folder mirrors the flash, so the FeRAM reaches it as a file there.
        Alarm? keep = null;
        keep = World.Clock.CreateAlarm(() =>
        {
            if (!feRam.AsSpan().SequenceEqual(Board.Flash.Peek(FeRamFile)))
            {
                Board.Flash.Put(FeRamFile, feRam);
            }

            keep!.SetAfter(FeRamSavePeriod);
        });
        keep.SetAfter(FeRamSavePeriod);
    }
}
