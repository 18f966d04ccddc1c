using System;
using System.IO;
using Firmware.Simulation.Storage;

namespace StandIns.IO;

internal static class File
{
    private static SimulatedFlash Flash => StandInRuntime.Current.Board.Flash;

    public static bool Exists(string path) => IsOnTheDrive(path) && Flash.BeginCall() && Flash.Exists(NameOf(path));

    public static void Delete(string path)
    {
        if (Flash.Exists(NameOf(path)))
        {
            FileStream.Require(Flash.GetFile(NameOf(path)).Delete());
        }
    }

    internal static string NameOf(string path) => IsOnTheDrive(path) ? path[3..] : throw new IOException($"'{path}' is on no mounted drive.");

    private static bool IsOnTheDrive(string path) => StandInRuntime.Current.Drive is string drive && path.StartsWith(drive + '\\', StringComparison.Ordinal);
}
