namespace Firmware.Core.StatusCard
{
    /// <summary>Lets a few things happen at once, and after that one in each period.</summary>
    internal sealed class Pace
    {
        private readonly int _period;
        private readonly long _credit;

        public Pace(int atOnce, int periodMicroseconds)
        {
            _period = periodMicroseconds;
            _credit = (long)(atOnce - 1) * periodMicroseconds;
            NextAt = -_credit;
        }

        public long NextAt { get; private set; }

        public void Take(long now) => NextAt = (NextAt > now - _credit ? NextAt : now - _credit) + _period;
    }
}
