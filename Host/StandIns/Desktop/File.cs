using System.IO;

namespace StandIns.IO;

internal static class File
{
    public static bool Exists(string path) => StandInRuntime.Current.Board.Flash.Exists(NameOf(path));

    public static void Delete(string path) => FileStream.Require(StandInRuntime.Current.Board.Flash.GetFile(NameOf(path)).Delete());

    internal static string NameOf(string path) =>
        path is [_, ':', '\\', ..] ? path[3..] : throw new IOException($"'{path}' names no drive.");
}
