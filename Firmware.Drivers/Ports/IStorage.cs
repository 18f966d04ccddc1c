namespace Firmware.Drivers.Ports
{
    /// <summary>A flat folder of files that outlives power.</summary>
    internal interface IStorage
    {
        /// <summary>Makes a closed handle without touching storage. Make handles at start-up and keep them.</summary>
        IStorageFile GetFile(string name);
    }
}
