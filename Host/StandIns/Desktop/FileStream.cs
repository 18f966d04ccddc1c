using System.IO;
using Firmware.Drivers.Ports;

namespace StandIns.IO;

internal sealed class FileStream
{
    private readonly IStorageFile _file;

    public FileStream(string path, FileMode mode, FileAccess access)
    {
        _file = StandInRuntime.Current.Board.Flash.GetFile(File.NameOf(path));
        Require(_file.Open(access == FileAccess.Read ? OpenMode.Read : mode == FileMode.Create ? OpenMode.Replace : OpenMode.Extend));
    }

    public long Length => _file.Length;

    public long Position { get; set; }

    public int Read(byte[] buffer, int offset, int count)
    {
        count = (int)System.Math.Min(count, Length - Position);
        Require(_file.Read((int)Position, buffer, offset, count));
        Position += count;
        return count;
    }

    public void Write(byte[] buffer, int offset, int count)
    {
        Require(_file.Write((int)Position, buffer, offset, count));
        Position += count;
    }

    public void Close() => Require(_file.Close());

    internal static void Require(bool succeeded)
    {
        if (!succeeded)
        {
            throw new IOException("The storage call failed.");
        }
    }
}
