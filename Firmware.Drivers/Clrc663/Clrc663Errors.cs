using System;

namespace Firmware.Drivers.Clrc663
{
    /// <summary>The bits of the Error register.</summary>
    [Flags]
    public enum Clrc663Errors
    {
        /// <summary>No error.</summary>
        None = 0,

        /// <summary>A wrong CRC or parity.</summary>
        IntegErr = 0x01,

        /// <summary>A frame that breaks its protocol.</summary>
        ProtErr = 0x02,

        /// <summary>Tags sent different bits at once.</summary>
        CollDet = 0x04,

        /// <summary>There was nothing in the FIFO to send.</summary>
        NoDataErr = 0x08,

        /// <summary>A frame of under four bits.</summary>
        MinFrameErr = 0x10,

        /// <summary>The FIFO overflowed.</summary>
        FifoOvl = 0x20,

        /// <summary>The FIFO was written during a reception.</summary>
        FifoWrErr = 0x40,

        /// <summary>An EEPROM command failed.</summary>
        EeErr = 0x80,
    }
}
