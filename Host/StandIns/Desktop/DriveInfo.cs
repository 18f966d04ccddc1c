using System;
using Firmware.Simulation;

namespace StandIns.IO;

internal sealed class DriveInfo(string name)
{
    // SDCARD_POLLING_DELAY, with which the STM32 port debounces the card's switch.
    private const long MountDelay = 500 * VirtualClock.Millisecond;

    public string Name => name;

    public static DriveInfo[] GetDrives() => StandInRuntime.Current.Drive is string drive ? [new DriveInfo(drive)] : [];

    public static void MountRemovableVolumes()
    {
        StandInRuntime runtime = StandInRuntime.Current;
        runtime.CardMountedAt = Math.Min(runtime.CardMountedAt, runtime.Board.World.Clock.Now + MountDelay);
    }
}
