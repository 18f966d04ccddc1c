namespace Firmware.Drivers.Mn63Y
{
    /// <summary>
    /// What readers reach through the tunnel, at addresses 0 to 0xFFF. Return within 70 ms, and call no member of the driver.
    /// The buffer is the driver's, and valid only during the call. False gives the reader the chip's error status.
    /// </summary>
    public interface ITunnelMemory
    {
        /// <summary>Fills <paramref name="count"/> bytes, 251 at most.</summary>
        bool Read(TunnelMode mode, int address, byte[] buffer, int offset, int count);

        /// <summary>Takes <paramref name="count"/> bytes, 248 at most. The reader may miss the confirmation, and send them again.</summary>
        bool Write(TunnelMode mode, int address, byte[] buffer, int offset, int count);
    }
}
