namespace Firmware.Drivers.Ports
{
    /// <summary>One chip on an I2C bus. Each call is one transfer, from START to STOP.</summary>
    public interface II2cPort
    {
        /// <summary>Gets the most bytes in each direction that a transfer should have if it can be split. One that cannot may have 255.</summary>
        int MaxTransferLength { get; }

        /// <summary>Writes <paramref name="count"/> bytes.</summary>
        BusStatus Write(byte[] data, int offset, int count);

        /// <summary>Reads <paramref name="count"/> bytes.</summary>
        BusStatus Read(byte[] data, int offset, int count);

        /// <summary>Writes, then reads after a repeated START.</summary>
        BusStatus WriteRead(byte[] send, int sendOffset, int sendCount, byte[] receive, int receiveOffset, int receiveCount);
    }
}
