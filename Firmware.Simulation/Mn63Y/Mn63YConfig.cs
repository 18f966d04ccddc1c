namespace Firmware.Simulation.Mn63Y
{
    /// <summary>What the chip makes of CFEN and BCC. Their format is not published, so a test gives the verdict and the bytes mean nothing.</summary>
    internal enum Mn63YConfig
    {
        /// <summary>Never enabled: the defaults apply, whatever the system area holds.</summary>
        Factory,

        /// <summary>The system area applies.</summary>
        Valid,

        /// <summary>The defaults apply, and RREG reports the error.</summary>
        BccError,
    }
}
