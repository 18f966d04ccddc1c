namespace Firmware.Simulation.Rf430
{
    // The 55 ms timer, its single wait-time extension, and the reader's deadline (5.10).
    internal sealed partial class Rf430Model
    {
        private const long HostTime = 55 * VirtualClock.Millisecond;

        // The datasheet says "several milliseconds".
        private const long WtxDelay = 3 * VirtualClock.Millisecond;

        private readonly Alarm _hostTimer;
        private readonly Alarm _wtxDelay;
        private readonly Alarm _wtxOnAir;
        private readonly Alarm _deadline;
        private long _commandAt;
        private long _askingSince;

        private bool IsAskingForTime => _wtxDelay.IsSet || _wtxOnAir.IsSet;

        private void ExpireHostTimer()
        {
            if (IsPatched || Readings.WtxWithoutPatch)
            {
                _askingSince = _world.Clock.Now;
                _wtxDelay.SetAfter(WtxDelay);
                DrivePins();
            }
        }

        private void SendWtx()
        {
            _world.Trace?.Invoke(Part, "S(WTX)");
            _card.RequestMoreTime(this[Rf430Map.Swtx]);
            _wtxOnAir.SetAt(_card.ReplyEndsAt);
        }

        private void CheckDeadline()
        {
            if (_card.AnswerDueAt > _world.Clock.Now)
            {
                _deadline.SetAt(_card.AnswerDueAt);
            }
            else if (_bus.LastFaultAt < _commandAt - _card.FrameWaitingTime)
            {
                // A bus fault in this exchange, or in the service that held it up, would have been to blame.
                Violate("no answer within the frame waiting time");
            }
        }

        private void StopTimers()
        {
            _hostTimer.Cancel();
            _wtxDelay.Cancel();
            _wtxOnAir.Cancel();
            _deadline.Cancel();
            DrivePins();
        }
    }
}
