namespace Firmware.Drivers.Mn63Y
{
    /// <summary>How a call to the MN63Y1208 ended.</summary>
    public enum Mn63YResult
    {
        /// <summary>The call did its work.</summary>
        Ok,

        /// <summary>There was no tunnel request to serve.</summary>
        Idle,

        /// <summary>A reader holds the chip. If this lasts without one, the chip has locked up: start it again.</summary>
        Busy,

        /// <summary>The tunnel request was gone before its answer: it timed out, or its reader left.</summary>
        RequestGone,

        /// <summary>The chip does not know the command.</summary>
        UnimplementedCommand,

        /// <summary>The chip refused the command's address or length.</summary>
        ParameterError,

        /// <summary>ROSI makes a block read-only to the host.</summary>
        WriteProtected,

        /// <summary>A transfer failed three times in a row.</summary>
        BusFault,

        /// <summary>The chip took a command, but NIRQ did not fall.</summary>
        Timeout,

        /// <summary>NIRQ stayed low although STATUS was read.</summary>
        NirqStuckLow,

        /// <summary>The response is not one that the datasheet describes.</summary>
        BadResponse,
    }
}
