namespace Firmware.Core.Loop
{
    /// <summary>A duty of the main loop: requests to answer by a deadline, slow work in slices, or both.</summary>
    internal abstract class Job
    {
        /// <summary>A time that never comes.</summary>
        public const long Never = long.MaxValue;

        /// <summary>The longest that a slice should take: the MN63Y1208 allows 11.3 ms, and reaching it takes some of that.</summary>
        public const int SliceMicroseconds = 5_000;

        /// <summary>Gets how long the job's chip can wait once it has raised its line. The shortest is served first.</summary>
        public virtual int DeadlineMicroseconds => int.MaxValue;

        /// <summary>Gets the clock time from which <see cref="Work"/> has something to do. Read on every pass, so keep it cheap.</summary>
        public virtual long WorkDueAt => Never;

        /// <summary>Gets a value indicating whether the next slice can outlast a deadline, as a storage write can, and so waits for a quiet moment.</summary>
        public virtual bool WorkNeedsQuiet => false;

        /// <summary>Runs once before the loop does, and may take its time.</summary>
        public virtual void Start()
        {
        }

        /// <summary>Answers one request if the chip's line shows one, and says whether it did.</summary>
        [HotPath]
        public virtual bool Serve() => false;

        /// <summary>Does one slice of slow work. It may allocate, log and raise the application's events.</summary>
        public virtual void Work()
        {
        }

        /// <summary>Called after <see cref="Serve"/> or <see cref="Work"/> threw, to get back to a known state.</summary>
        public virtual void Recover()
        {
        }
    }
}
