using System;

namespace Firmware.Drivers.Mn63Y
{
    /// <summary>The interrupts that IRQSEL adds (table 5-3). A chip on factory defaults raises neither.</summary>
    [Flags]
    public enum Mn63YInterrupts
    {
        /// <summary>No interrupt.</summary>
        None = 0,

        /// <summary>RFDET_IRQ: a reader's field has come.</summary>
        RfDetect = 0x10,

        /// <summary>RFCMD_IRQ: a reader has written to the FeRAM, or is about to get a response, as IRQSEL chooses.</summary>
        RfCommand = 0x20,
    }
}
