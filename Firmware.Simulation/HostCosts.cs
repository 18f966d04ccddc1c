namespace Firmware.Simulation
{
    /// <summary>What the microcontroller's own work costs, in nanoseconds. docs/benchmarks.md gives the basis of each figure.</summary>
    internal sealed class HostCosts
    {
        private HostCosts(string name) => Name = name;

        /// <summary>Gets a host that takes no time, so that only wires and chips count.</summary>
        public static HostCosts Ideal => new("ideal");

        public static HostCosts Esp32 => new("esp32")
        {
            Tick = 10 * VirtualClock.Millisecond,
            BusCall = 600 * VirtualClock.Microsecond,
            GpioCall = 300 * VirtualClock.Microsecond,
            StorageCall = VirtualClock.Millisecond,
            SectorErase = 50 * VirtualClock.Millisecond,
            CloseAfterWrite = 20 * VirtualClock.Millisecond,
            Instruction = VirtualClock.Microsecond,
        };

        public string Name { get; }

        /// <summary>Gets the scheduler's period: a sleep or a wait ends only on a multiple of it.</summary>
        public long Tick { get; private set; }

        public long BusCall { get; private set; }

        public long GpioCall { get; private set; }

        public long StorageCall { get; private set; }

        /// <summary>Gets the pause, in one piece, for each 4 KB written.</summary>
        public long SectorErase { get; private set; }

        public long CloseAfterWrite { get; private set; }

        /// <summary>Gets the cost of one IL instruction of hashing or cipher work.</summary>
        public long Instruction { get; private set; }
    }
}
