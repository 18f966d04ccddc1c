using System;
using System.Threading;
using Firmware.Drivers.Ports;

namespace Firmware.Drivers.Platform
{
    /// <summary>The board's clock, made monotonic: CoreLibrary has only the calendar time, which an application may set.</summary>
    internal sealed class SystemClock : IClock
    {
        /// <summary>The tick of an ESP32, the slowest of the supported ports.</summary>
        public const int SlowestTickMicroseconds = 10_000;

        private const long TicksPerMicrosecond = 10;

        // A running loop reads the clock every second, so a longer step means that the calendar was set.
        private const long LongestStep = 60 * TimeSpan.TicksPerSecond;

        private readonly object _gate = new();
        private long _lastReading = DateTime.UtcNow.Ticks;
        private long _elapsed;

        public SystemClock(int tickMicroseconds) => TickMicroseconds = tickMicroseconds;

        public int TickMicroseconds { get; }

        public long Microseconds
        {
            get
            {
                lock (_gate)
                {
                    long reading = DateTime.UtcNow.Ticks;
                    long step = reading - _lastReading;
                    _lastReading = reading;
                    if (step > 0)
                    {
                        _elapsed += step < LongestStep ? step : LongestStep;
                    }

                    return _elapsed / TicksPerMicrosecond;
                }
            }
        }

        public void Sleep(int milliseconds) => Thread.Sleep(milliseconds);
    }
}
