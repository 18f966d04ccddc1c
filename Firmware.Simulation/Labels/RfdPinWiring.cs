namespace Firmware.Simulation.Labels
{
    /// <summary>What the SIC43NT's RFD pin is connected to.</summary>
    internal enum RfdPinWiring
    {
        /// <summary>An intact seal.</summary>
        Grounded,

        /// <summary>A torn seal, or none.</summary>
        Floating,

        PulledUp,
    }
}
