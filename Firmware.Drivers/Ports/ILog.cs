namespace Firmware.Drivers.Ports
{
    /// <summary>Where the firmware reports to a person. Never used on the hot path, where a string is an allocation.</summary>
    internal interface ILog
    {
        /// <summary>Writes one line.</summary>
        void Write(string line);
    }
}
