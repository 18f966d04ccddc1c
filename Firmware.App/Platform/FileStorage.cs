using Firmware.Drivers.Ports;

namespace Firmware.App.Platform
{
    /// <summary>The root of a drive as a storage port.</summary>
    internal sealed class FileStorage : IStorage
    {
        private readonly string _root;

        /// <param name="root">The drive with its separator, such as <c>I:\</c>.</param>
        public FileStorage(string root) => _root = root;

        public IStorageFile GetFile(string name) => new FileAdapter(_root + name);
    }
}
