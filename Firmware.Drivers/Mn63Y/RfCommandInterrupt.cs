namespace Firmware.Drivers.Mn63Y
{
    /// <summary>Bits 2 and 1 of IRQSEL: what raises RFCMD_IRQ (table 3-13).</summary>
    public enum RfCommandInterrupt
    {
        /// <summary>Nothing.</summary>
        None = 0,

        /// <summary>Each response to a reader, before it is sent.</summary>
        BeforeResponse = 2,

        /// <summary>A reader's write to the FeRAM, once it is done.</summary>
        AfterWrite = 3,
    }
}
