namespace Firmware.Drivers.Clrc663
{
    /// <summary>Command codes (datasheet table 46). Arguments go through the FIFO.</summary>
    public enum Clrc663Command
    {
        /// <summary>Cancels the running command.</summary>
        Idle = 0x00,

        /// <summary>Sends the FIFO, then receives.</summary>
        Transceive = 0x07,

        /// <summary>Writes an EEPROM byte: address high, address low, value.</summary>
        WriteE2 = 0x08,

        /// <summary>Writes an EEPROM page: page, up to 64 bytes.</summary>
        WriteE2Page = 0x09,

        /// <summary>Reads the EEPROM: address high, address low, count.</summary>
        ReadE2 = 0x0A,

        /// <summary>Copies EEPROM to registers: address high, address low, register, count.</summary>
        LoadReg = 0x0C,

        /// <summary>Sets the coding: protocol to receive, protocol to send.</summary>
        LoadProtocol = 0x0D,

        /// <summary>Fills the FIFO with random bytes.</summary>
        ReadRnr = 0x1C,

        /// <summary>Resets the chip.</summary>
        SoftReset = 0x1F,
    }
}
