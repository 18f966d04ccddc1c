using System.Diagnostics.CodeAnalysis;
using Firmware.Core.Settings;
using Firmware.Simulation;
using Firmware.Simulation.Rf;

namespace Host.Cli.Sim;

internal sealed partial class SimBoard
{
    /// <summary>The chip's 512 bytes, by address, in the <c>--state</c> folder.</summary>
    private const string FeRamFile = "mn63y1208.feram";
    private const long FeRamSavePeriod = 50 * VirtualClock.Millisecond;

    [SuppressMessage("Performance", "CA1822", Justification = "The hook's declaration fixes its form.")]
    partial void FitMn63Y(BoardSettings settings) => settings.Mn63Y ??= SimulatedWiring.Mn63Y();

    partial void ExposeMn63Y(ref IRfTag? tag) => tag = Board.Mn63Y;

    partial void PrepareBoard()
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
