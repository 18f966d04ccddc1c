using System;

namespace Firmware.Simulation
{
    /// <summary>A reusable one-shot timer on the virtual clock.</summary>
    internal sealed class Alarm
    {
        private readonly VirtualClock _clock;
        private readonly Action _ring;

        public Alarm(VirtualClock clock, Action ring)
        {
            _clock = clock;
            _ring = ring;
        }

        public long DueAt { get; private set; } = VirtualClock.Never;

        public bool IsSet => DueAt != VirtualClock.Never;

        public void SetAfter(long nanoseconds) => SetAt(_clock.Now + nanoseconds);

        public void SetAt(long time)
        {
            Cancel();
            DueAt = time;
            _clock.Add(this);
        }

        public void Cancel()
        {
            if (IsSet)
            {
                _clock.Remove(this);
                DueAt = VirtualClock.Never;
            }
        }

        internal void Ring()
        {
            Cancel();
            _ring();
        }
    }
}
