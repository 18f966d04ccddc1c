namespace Firmware.Simulation.Buses
{
    /// <summary>The ways in which a transfer can fail. The driver is told of each.</summary>
    internal enum BusFault
    {
        None,

        /// <summary>Nothing reaches the chip.</summary>
        Refused,

        /// <summary>The transfer stops half-way through.</summary>
        Cut,

        /// <summary>The chip sees the whole transfer, but the controller reports a failure and garbles what it read.</summary>
        Unconfirmed,
    }
}
