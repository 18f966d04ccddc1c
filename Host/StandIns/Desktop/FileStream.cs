using System;
using System.IO;
using Firmware.Drivers.Ports;

namespace StandIns.IO;

/// <summary>A file of littlefs behind C's stdio on an ESP32, and one of FatFs on an STM32.</summary>
internal sealed class FileStream
{
    // What newlib keeps back until fflush.
    private const int StdioBuffer = 128;

    // The smallest cluster that a card can have.
    private const int Cluster = 512;

    private readonly StandInRuntime _runtime = StandInRuntime.Current;
    private readonly IStorageFile _file;
    private long _position;
    private long _reserved;
    private Step _last;

    public FileStream(string path, FileMode mode, FileAccess access)
    {
        _file = _runtime.Board.Flash.GetFile(File.NameOf(path));
        Require(_file.Open(access == FileAccess.Read ? OpenMode.Read : mode == FileMode.Create ? OpenMode.Replace : OpenMode.Extend));
    }

    private enum Step
    {
        Seek,
        SeekInPlace,
        Read,
        Write,
    }

    public long Length => Math.Max(_file.Length, _reserved);

    public long Position
    {
        get => _position;
        set
        {
            _last = _last == Step.Write && value == _position ? Step.SeekInPlace : Step.Seek;
            _position = value;
        }
    }

    /// <summary>Models growth only. On a full card FatFs stops at the last free cluster and reports no error.</summary>
    public void SetLength(long value) => _reserved = HasRoomUpTo(value) ? value : 0;

    public int Read(byte[] buffer, int offset, int count)
    {
        count = (int)Math.Min(count, Length - _position);
        _last = Step.Read;
        Require(_file.Read((int)_position, buffer, offset, count));
        _position += count;
        return count;
    }

    public void Write(byte[] buffer, int offset, int count)
    {
        long end = _position + count;
        bool fits = HasRoomUpTo(end);
        if (_runtime.IsStm32)
        {
            _runtime.Expect(fits || end <= (_file.Length + Cluster - 1) / Cluster * Cluster, "a write to a full card waits for ever");
        }
        else
        {
            _runtime.Expect(_last != Step.SeekInPlace, "a seek between two writes makes littlefs copy its block to a fresh one");
            _runtime.Expect(_last != Step.Read, "stdio needs a seek between a read and a write");
        }

        // The ESP32 port does not look at the result of fflush.
        bool isLostSilently = !fits && !_runtime.IsStm32 && count < StdioBuffer;
        _last = Step.Seek;
        if (!isLostSilently)
        {
            Require(_file.Write((int)_position, buffer, offset, count));
            _position = end;
            _last = Step.Write;
        }
    }

    public void Close() => Require(_file.Close());

    internal static void Require(bool succeeded)
    {
        if (!succeeded)
        {
            throw new IOException("The storage call failed.");
        }
    }

    private bool HasRoomUpTo(long end) => end <= _file.Length || _runtime.Board.Flash.HasRoomFor((int)end - _file.Length);
}
