namespace Firmware.Drivers.Ports
{
    /// <summary>One chip on an SPI bus, in mode 0 with the most significant bit first.</summary>
    public interface ISpiPort
    {
        /// <summary>Exchanges <paramref name="count"/> bytes in full duplex while chip select is asserted once.</summary>
        BusStatus Transfer(byte[] send, int sendOffset, byte[] receive, int receiveOffset, int count);
    }
}
