using Firmware.Core.Loop;
using Firmware.Drivers.Ports;

namespace Firmware.Core.StatusCard
{
    /// <summary>
    /// Says on each pass whether NIRQ is worth reading, and whether a request found there could still be reached in time.
    /// It is the driver's wake signal, so that it hears of edges on their way to the loop.
    /// </summary>
    internal sealed class NirqWatch : IWakeSignal
    {
        // The deadline for QUERY, less the 2 ms that it takes to get there.
        private const int LongestAbsenceMicroseconds = 10_000;

        // How long after another chip's request its reader counts as streaming, and how long NIRQ then goes unread at most.
        private const int StreamMicroseconds = 100_000;

        private readonly MainLoop _loop;
        private readonly IClock _clock;
        private readonly IWakeSignal _wake;
        private bool _sawEdge;
        private int _requests;
        private int _slices;
        private long _streamEndsAt;
        private long _readAt;
        private long _passedAt;

        public NirqWatch(MainLoop loop, IClock clock, IWakeSignal wake)
        {
            _loop = loop;
            _clock = clock;
            _wake = wake;
        }

        /// <summary>Gets a value indicating whether other work has held the loop for so long that a request may be about to time out.</summary>
        public bool IsLate { get; private set; }

        /// <summary>Gets a value indicating whether another chip has just been served.</summary>
        public bool IsStreaming => _passedAt < _streamEndsAt;

        /// <summary>
        /// Begins a pass. Reading a pin takes 0.3 ms, which would slow another chip's stream, so during one the line is
        /// read only after an edge.
        /// </summary>
        public bool ShouldRead()
        {
            long now = _clock.Microseconds;
            bool othersWereServed = _loop.RequestsServed != _requests;
            IsLate = (othersWereServed || _loop.SlicesRun != _slices) && now - _passedAt >= LongestAbsenceMicroseconds;
            _streamEndsAt = othersWereServed ? now + StreamMicroseconds : _streamEndsAt;
            _requests = _loop.RequestsServed;
            _slices = _loop.SlicesRun;
            _passedAt = now;
            if (IsStreaming && !_sawEdge && now - _readAt < StreamMicroseconds)
            {
                return false;
            }

            _sawEdge = false;
            _readAt = now;
            return true;
        }

        /// <summary>Notes that the request which the loop is about to count was this chip's own.</summary>
        public void Served()
        {
            _requests++;
            _passedAt = _clock.Microseconds;
        }

        public void Set()
        {
            _sawEdge = true;
            _wake.Set();
        }

        public void Wait(int milliseconds) => _wake.Wait(milliseconds);
    }
}
