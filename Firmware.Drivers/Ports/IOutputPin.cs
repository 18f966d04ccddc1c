namespace Firmware.Drivers.Ports
{
    /// <summary>A GPIO output.</summary>
    public interface IOutputPin
    {
        /// <summary>Drives the level.</summary>
        void Write(bool high);
    }
}
