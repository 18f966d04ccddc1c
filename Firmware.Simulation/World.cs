using System;
using System.Collections;

namespace Firmware.Simulation
{
    internal delegate bool Condition();

    internal delegate void TraceHandler(string source, string text);

    /// <summary>What the parts of one simulation share: time, the board's power, the trace and the broken rules.</summary>
    internal sealed class World
    {
        private const int MostViolationsKept = 16;

        private readonly ArrayList _violations = new();

        public World(HostCosts host)
        {
            Host = host;
            Processor = new Processor(this);
        }

        /// <summary>Raised when <see cref="IsPowered"/> changes.</summary>
        public event Action? PowerChanged;

        /// <summary>Raised for each violation, with the part and the rule.</summary>
        public event TraceHandler? Violated;

        public VirtualClock Clock { get; } = new();

        public HostCosts Host { get; }

        public Processor Processor { get; }

        /// <summary>Gets a value indicating whether the board has power. Without it, firmware that is still in a call affects nothing.</summary>
        public bool IsPowered { get; private set; } = true;

        /// <summary>Gets or sets the receiver of bus and RF traffic. Use as <c>Trace?.Invoke(...)</c>, so that no text is built without one.</summary>
        public TraceHandler? Trace { get; set; }

        public int GpioCalls { get; set; }

        public int ViolationCount { get; private set; }

        /// <summary>Gets the first violations, a line each; empty if there were none.</summary>
        public string Violations
        {
            get
            {
                string text = string.Empty;
                foreach (string violation in _violations)
                {
                    text += violation + "\n";
                }

                return text;
            }
        }

        /// <summary>Records a use of a part that its datasheet forbids.</summary>
        public void Violate(string part, string rule)
        {
            Trace?.Invoke(part, "VIOLATION " + rule);
            Violated?.Invoke(part, rule);
            if (ViolationCount++ < MostViolationsKept)
            {
                _violations.Add(part + " at " + (Clock.Now / VirtualClock.Microsecond) + " us: " + rule);
            }
        }

        public void SetPower(bool on)
        {
            if (IsPowered != on)
            {
                IsPowered = on;
                Processor.Stop();
                PowerChanged?.Invoke();
            }
        }

        /// <summary>
        /// Runs the processor and the alarms until <paramref name="done"/> holds, or for <paramref name="limit"/> at most.
        /// A pass of the firmware's loop is never cut short, so time may run on a little.
        /// </summary>
        public bool RunUntil(Condition done, long limit)
        {
            long end = Clock.Now + limit;
            while (!done())
            {
                if (Clock.Now >= end)
                {
                    return false;
                }

                if (!Processor.TryStep())
                {
                    Clock.AdvanceTo(Clock.NextAlarmAt < end ? Clock.NextAlarmAt : end);
                }
            }

            return true;
        }

        public void RunFor(long duration) => RunUntil(() => false, duration);
    }
}
