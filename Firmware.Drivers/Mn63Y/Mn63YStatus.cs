namespace Firmware.Drivers.Mn63Y
{
    /// <summary>CMD_RES, the low half of the first byte of every response (table 5-4).</summary>
    public enum Mn63YStatus
    {
        /// <summary>There is nothing to report.</summary>
        NoInformation = 0x0,

        /// <summary>A reader wants to read from the host.</summary>
        TunnelReadRequest = 0x1,

        /// <summary>A reader wants to write to the host.</summary>
        TunnelWriteRequest = 0x3,

        /// <summary>The command succeeded.</summary>
        NormalEnd = 0x5,

        /// <summary>The chip is at work on another command.</summary>
        Busy = 0x7,

        /// <summary>The command code is unknown.</summary>
        UnimplementedCommandError = 0x8,

        /// <summary>QUERY or ANSWER came with no request waiting.</summary>
        TunnelModeError = 0x9,

        /// <summary>The address or the length is out of range.</summary>
        CommandParameterError = 0xA,

        /// <summary>A WRITE met a block that ROSI protects.</summary>
        SelfDiagnosisError = 0xB,
    }
}
