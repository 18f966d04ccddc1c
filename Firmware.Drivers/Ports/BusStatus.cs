namespace Firmware.Drivers.Ports
{
    /// <summary>How a bus transfer ended. After a failure, any part of it may have reached the chip.</summary>
    public enum BusStatus
    {
        /// <summary>Every byte was transferred.</summary>
        Ok,

        /// <summary>The chip did not acknowledge its address or a byte.</summary>
        NotAcknowledged,

        /// <summary>The chip held the clock for longer than the controller allows.</summary>
        Timeout,

        /// <summary>The transfer failed in another way, or was longer than the port allows.</summary>
        Failed,
    }
}
