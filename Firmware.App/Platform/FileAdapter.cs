using System;
using System.IO;
using Firmware.Drivers.Ports;

namespace Firmware.App.Platform
{
    /// <summary>
    /// A <see cref="FileStream"/> as a port. The native file systems throw many exception types, so all are caught.
    /// </summary>
    internal sealed class FileAdapter : IStorageFile
    {
        private readonly string _path;
        private FileStream? _stream;

        public FileAdapter(string path) => _path = path;

        public bool IsOpen => _stream != null;

        public int Length { get; private set; }

        public bool Open(OpenMode mode)
        {
            Close();
            try
            {
                _stream = mode == OpenMode.Read
                    ? new FileStream(_path, FileMode.Open, FileAccess.Read)
                    : new FileStream(_path, mode == OpenMode.Replace ? FileMode.Create : FileMode.OpenOrCreate, FileAccess.ReadWrite);
                Length = (int)_stream.Length;
                return true;
            }
            catch (Exception)
            {
                Close();
                return false;
            }
        }

        public bool Read(int position, byte[] data, int offset, int count)
        {
            if (_stream == null || position < 0 || count > Length - position)
            {
                return false;
            }

            try
            {
                _stream.Position = position;
                return _stream.Read(data, offset, count) == count;
            }
            catch (Exception)
            {
                return false;
            }
        }

        public bool Write(int position, byte[] data, int offset, int count)
        {
            if (_stream == null || position < 0 || position > Length)
            {
                return false;
            }

            try
            {
                _stream.Position = position;
                _stream.Write(data, offset, count);
                Length = position + count > Length ? position + count : Length;
                return true;
            }
            catch (Exception)
            {
                return false;
            }
        }

        // On ESP32, Flush never syncs: only closing makes data durable.
        public bool Close()
        {
            FileStream? stream = _stream;
            _stream = null;
            Length = 0;
            try
            {
                stream?.Close();
                return true;
            }
            catch (Exception)
            {
                return false;
            }
        }

        public bool Delete()
        {
            Close();
            try
            {
                if (File.Exists(_path))
                {
                    File.Delete(_path);
                }

                return true;
            }
            catch (Exception)
            {
                return false;
            }
        }
    }
}
