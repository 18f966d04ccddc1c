namespace Firmware.Simulation.Labels
{
    /// <summary>A passive tag that can lie in a <see cref="TagField"/>.</summary>
    internal abstract class TagModel
    {
        protected TagModel(World world, AirProtocol protocol, byte[] uid)
        {
            World = world;
            Protocol = protocol;
            Uid = uid;
        }

        /// <summary>Gets the UID in the order in which it is sent.</summary>
        public byte[] Uid { get; }

        public AirProtocol Protocol { get; }

        /// <summary>Gets the field that the tag lies in, if any. The field sets it.</summary>
        public TagField? Field { get; internal set; }

        /// <summary>Gets or sets the time from which the tag hears commands; never, while it has no power.</summary>
        internal long ReadyAt { get; set; } = VirtualClock.Never;

        /// <summary>Gets or sets the answer that the tag is about to send.</summary>
        internal AirFrame? PendingAnswer { get; set; }

        /// <summary>Gets a value indicating whether the tag waits to be woken, and so ignores every longer frame.</summary>
        internal virtual bool IsDormant => false;

        protected World World { get; }

        protected bool IsPowered => ReadyAt != VirtualClock.Never;

        protected virtual long PowerUpTime => VirtualClock.Millisecond;

        internal virtual void PowerUp() => ReadyAt = World.Clock.Now + PowerUpTime;

        internal virtual void PowerDown()
        {
            ReadyAt = VirtualClock.Never;
            PendingAnswer = null;
        }

        /// <summary>Acts on a command that has just ended. Returns null for silence.</summary>
        internal abstract AirFrame? Answer(AirFrame command);

        /// <summary>Only our own reader is held to the rules: outside a field, nothing is recorded.</summary>
        protected void Violate(string rule) => Field?.Violate(rule);
    }
}
