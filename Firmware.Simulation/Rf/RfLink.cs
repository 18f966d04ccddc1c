namespace Firmware.Simulation.Rf
{
    internal delegate void FrameHandler(byte[] frame);

    /// <summary>The air between one reader and one tag. It delays each frame by its time on air.</summary>
    internal sealed class RfLink
    {
        /// <summary>TR0 + TR1 + TR2 at their minimum, charged once an exchange.</summary>
        public const long TurnAround = 300 * VirtualClock.Microsecond;

        private const int CrcLength = 2;

        private readonly IRfTag _tag;
        private readonly Alarm _commandEnds;
        private readonly Alarm _replyEnds;
        private RfTechnology _technology;
        private int _kbps;
        private byte[]? _command;
        private byte[]? _reply;

        public RfLink(World world, IRfTag tag)
        {
            World = world;
            _tag = tag;
            _commandEnds = world.Clock.CreateAlarm(() => _tag.Receive(_technology, _kbps, _command!));
            _replyEnds = world.Clock.CreateAlarm(() => Heard?.Invoke(_reply!));
        }

        public World World { get; }

        /// <summary>Gets or sets the reader's handler, called when a tag's frame has ended.</summary>
        public FrameHandler? Heard { get; set; }

        public bool IsFieldOn { get; private set; }

        /// <summary>Gets a value indicating whether the reader's frame is on air.</summary>
        public bool IsSending => _commandEnds.IsSet;

        /// <summary>Gets a value indicating whether the tag's frame is on air, which stops a reader's waiting time.</summary>
        public bool IsReplying => _replyEnds.IsSet;

        /// <summary>Gets the time at which the tag began its latest frame.</summary>
        public long ReplyBeganAt { get; private set; }

        public static long AirTime(RfTechnology technology, int kbps, int length)
        {
            int bytes = length + CrcLength;
            int bits = technology == RfTechnology.TypeB ? 22 + (10 * bytes)
                : technology == RfTechnology.TypeA ? 2 + (9 * bytes)
                : 64 + (8 * bytes);

            // A bit lasts 128 carrier cycles at 106 kbit/s.
            return bits * 128 * VirtualClock.Second / 13_560_000 / (kbps / 106);
        }

        public void SetField(bool on)
        {
            if (on == IsFieldOn)
            {
                return;
            }

            IsFieldOn = on;
            World.Trace?.Invoke("rf", on ? "field on" : "field off");
            if (on)
            {
                _tag.FieldOn(this);
                return;
            }

            _commandEnds.Cancel();
            _replyEnds.Cancel();
            _tag.FieldOff();
        }

        /// <summary>Starts the reader's frame and returns the time at which it ends.</summary>
        public long Send(RfTechnology technology, int kbps, byte[] frame)
        {
            long end = World.Clock.Now + AirTime(technology, kbps, frame.Length);
            if (IsFieldOn)
            {
                World.Trace?.Invoke("rf", "> " + Hex.Format(frame));
                _technology = technology;
                _kbps = kbps;
                _command = frame;
                _replyEnds.Cancel();
                _commandEnds.SetAt(end);
            }

            return end;
        }

        /// <summary>
        /// Starts the tag's frame, in the technology and at the rate of the last command, and returns the time at which it ends.
        /// A reader that is sending does not hear it.
        /// </summary>
        public long Reply(byte[] frame)
        {
            long end = World.Clock.Now + TurnAround + AirTime(_technology, _kbps, frame.Length);
            if (IsFieldOn && !_commandEnds.IsSet)
            {
                World.Trace?.Invoke("rf", "< " + Hex.Format(frame));
                ReplyBeganAt = World.Clock.Now;
                _reply = frame;
                _replyEnds.SetAt(end);
            }

            return end;
        }
    }
}
