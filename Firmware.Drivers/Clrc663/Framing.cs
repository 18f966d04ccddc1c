namespace Firmware.Drivers.Clrc663
{
    /// <summary>How a frame and its answer are checked.</summary>
    public enum Framing
    {
        /// <summary>No CRC either way.</summary>
        Plain,

        /// <summary>The protocol's CRC both ways.</summary>
        Crc,

        /// <summary>Type A with CRC, where the answer may be a 4-bit ACK or NAK instead.</summary>
        CrcOrAck,

        /// <summary>No CRC, and the answer completes the frame's last byte.</summary>
        Anticollision,
    }
}
