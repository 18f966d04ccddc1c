namespace Firmware.Simulation.Buses
{
    /// <summary>A chip model on an SPI bus.</summary>
    internal interface ISpiTarget
    {
        /// <summary>Handles one frame, from chip select falling to rising. Called when the frame ends.</summary>
        /// <param name="cutShort">An injected fault truncated the frame, so its shape is not the driver's doing.</param>
        void Transfer(byte[] send, int sendOffset, byte[] receive, int receiveOffset, int count, int clockHz, bool cutShort);
    }
}
