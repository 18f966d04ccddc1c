using Firmware.Drivers.Ports;

namespace Firmware.Core.Loop
{
    /// <summary>Whether a chip works. It logs each change once, and spaces out the attempts to bring a failed chip back.</summary>
    internal sealed class ChipHealth
    {
        private const int FirstRetryMicroseconds = 100_000;
        private const int LongestRetryMicroseconds = 5_000_000;

        private readonly string _chip;
        private readonly IClock _clock;
        private readonly FirmwareStatus _status;
        private string? _reported;
        private int _retryDelay;

        public ChipHealth(string chip, IClock clock, FirmwareStatus status)
        {
            _chip = chip;
            _clock = clock;
            _status = status;
        }

        public bool IsUp { get; private set; }

        /// <summary>Gets the clock time for the next attempt while the chip is down. The first is at once.</summary>
        public long RetryAt { get; private set; }

        /// <param name="detail">What was found, such as the version.</param>
        public void Up(string detail)
        {
            IsUp = true;
            _retryDelay = 0;
            _reported = null;
            _status.Log.Write(_chip + ": found, " + detail);
        }

        /// <param name="cause">What went wrong, with the likely wiring fault.</param>
        public void Down(string cause)
        {
            IsUp = false;
            RetryAt = _clock.Microseconds + _retryDelay;
            _retryDelay = _retryDelay == 0 ? FirstRetryMicroseconds
                : _retryDelay < LongestRetryMicroseconds / 2 ? _retryDelay * 2
                : LongestRetryMicroseconds;
            if (cause != _reported)
            {
                _reported = cause;
                _status.ReportFault(_chip + ": " + cause);
            }
        }
    }
}
