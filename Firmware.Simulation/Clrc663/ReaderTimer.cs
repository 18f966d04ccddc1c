using Firmware.Simulation.Labels;

namespace Firmware.Simulation.Clrc663
{
    internal delegate void UnderflowHandler(int timer);

    /// <summary>One of the CLRC663's 16-bit down-counters. It underflows one tick after reaching zero (8.2).</summary>
    internal sealed class ReaderTimer
    {
        private readonly VirtualClock _clock;
        private readonly int _index;
        private readonly UnderflowHandler _underflow;
        private readonly Alarm _expiry;
        private int _count;
        private int _cyclesPerTick;
        private long _startedAt;

        public ReaderTimer(VirtualClock clock, int index, UnderflowHandler underflow)
        {
            _clock = clock;
            _index = index;
            _underflow = underflow;
            _expiry = clock.CreateAlarm(Expire);
        }

        public bool IsRunning { get; private set; }

        public int Count
        {
            get
            {
                long left = _expiry.IsSet ? _count - ((_clock.Now - _startedAt) * 1356 / 100_000 / _cyclesPerTick) : _count;
                return left < 0 ? 0 : (int)left;
            }
        }

        /// <summary>Starts from <paramref name="reload"/>. With 0 carrier cycles a tick, only <see cref="Tick"/> counts.</summary>
        public void Start(int reload, int cyclesPerTick)
        {
            _expiry.Cancel();
            _count = reload;
            _cyclesPerTick = cyclesPerTick;
            _startedAt = _clock.Now;
            IsRunning = true;
            if (cyclesPerTick > 0)
            {
                _expiry.SetAfter(AirFrame.Cycles((reload + 1L) * cyclesPerTick));
            }
        }

        public void Stop()
        {
            _count = Count;
            _expiry.Cancel();
            IsRunning = false;
        }

        public void Tick()
        {
            if (IsRunning && _count-- == 0)
            {
                Expire();
            }
        }

        private void Expire()
        {
            Stop();
            _count = 0;
            _underflow(_index);
        }
    }
}
