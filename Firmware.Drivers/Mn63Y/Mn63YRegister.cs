using System;

namespace Firmware.Drivers.Mn63Y
{
    /// <summary>The bits that RREG reads (section 5.2.5.3).</summary>
    [Flags]
    public enum Mn63YRegister
    {
        /// <summary>No bit is set.</summary>
        None = 0,

        /// <summary>The system area fails its BCC check, so the factory defaults apply.</summary>
        BccError = 0x01,

        /// <summary>A reader's field is present. Valid only while IRQSEL selects the field interrupt.</summary>
        FieldDetected = 0x08,

        /// <summary>The chip ignores readers.</summary>
        RfStopped = 0x10,

        /// <summary>RFDET_IRQ is masked.</summary>
        RfDetectMasked = 0x20,

        /// <summary>RFCMD_IRQ is masked.</summary>
        RfCommandMasked = 0x40,
    }
}
