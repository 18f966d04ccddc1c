namespace Firmware.Simulation.Buses
{
    /// <summary>
    /// A chip model on an I2C bus. A transfer is Start and Write, Start and Read, or both in that order, and then Stop.
    /// The clock advances between the calls; a model never advances it.
    /// </summary>
    internal interface II2cTarget
    {
        /// <summary>Gets the 7-bit address that the chip answers to now.</summary>
        int Address { get; }

        /// <summary>Called at a START or repeated START. False leaves the address unacknowledged and ends the transfer without a Stop.</summary>
        bool Start(bool read, int clockHz);

        /// <summary>Called once the last of the bytes has been clocked in.</summary>
        void Write(byte[] data, int offset, int count);

        /// <summary>Called before the first of the bytes is clocked out.</summary>
        void Read(byte[] data, int offset, int count);

        /// <param name="cutShort">An injected fault truncated the transfer, so its shape is not the driver's doing.</param>
        void Stop(bool cutShort);
    }
}
