namespace Firmware.Simulation.Storage
{
    /// <summary>What a power cut does to files that were written and not yet closed.</summary>
    internal enum PowerLoss
    {
        /// <summary>They go back to their last closed state, as on littlefs.</summary>
        Lost,

        /// <summary>They keep all that was written, the interrupted call included.</summary>
        Kept,

        /// <summary>They keep their length, but the second half of the last write is garbage.</summary>
        Torn,
    }
}
