using System;
using Firmware.Drivers.Ports;

namespace Firmware.Core.Loop
{
    /// <summary>
    /// The one loop. It goes by line levels, serves the nearest deadline first, runs a slice of slow work only when
    /// no chip is waiting, and sleeps when there is nothing to do.
    /// </summary>
    internal sealed class MainLoop
    {
        // Longer than the gap between the requests of one transfer: a full frame takes 25 ms at 106 kbit/s.
        private const int QuietMicroseconds = 40_000;

        // Bounds the delay if an edge is ever lost.
        private const int LongestSleepMilliseconds = 1_000;

        private const int PauseAfterFaultMilliseconds = 100;

        private readonly IClock _clock;
        private readonly IWakeSignal _wake;
        private readonly FirmwareStatus _status;
        private Job? _running;
        private long _quietFrom;
        private int _nextWorker;

        public MainLoop(IClock clock, IWakeSignal wake, FirmwareStatus status)
        {
            _clock = clock;
            _wake = wake;
            _status = status;
        }

        /// <summary>Gets the lock that a pass holds. Other threads take it to call into a job, and then set the wake signal.</summary>
        public object Gate { get; } = new();

        /// <summary>Gets the jobs, nearest deadline first.</summary>
        public Job[] Jobs { get; private set; } = new Job[0];

        /// <summary>Gets the number of requests answered since boot.</summary>
        public int RequestsServed { get; private set; }

        /// <summary>Gets the number of slices begun since boot.</summary>
        public int SlicesRun { get; private set; }

        public void Add(Job job)
        {
            Job[] jobs = new Job[Jobs.Length + 1];
            int index = Jobs.Length;
            Array.Copy(Jobs, jobs, index);
            for (; index > 0 && jobs[index - 1].DeadlineMicroseconds > job.DeadlineMicroseconds; index--)
            {
                jobs[index] = jobs[index - 1];
            }

            jobs[index] = job;
            Jobs = jobs;
        }

        public void Start()
        {
            foreach (Job job in Jobs)
            {
                try
                {
                    job.Start();
                }
                catch (Exception exception)
                {
                    Contain(job, exception);
                }
            }
        }

        /// <summary>Runs for as long as the board does.</summary>
        public void Run()
        {
            while (true)
            {
                int milliseconds = Poll();
                if (milliseconds > 0)
                {
                    _wake.Wait(milliseconds);
                }
            }
        }

        /// <summary>Makes one pass, and returns the milliseconds that may be slept before the next.</summary>
        public int Poll()
        {
            lock (Gate)
            {
                try
                {
                    if (ServeRequests())
                    {
                        return 0;
                    }

                    long now = _clock.Microseconds;
                    _running = NextWorker(now);
                    if (_running == null)
                    {
                        return MillisecondsToSleep(now);
                    }

                    SlicesRun++;
                    _running.Work();
                    return 0;
                }
                catch (Exception exception) when (_running != null)
                {
                    Contain(_running, exception);
                    return PauseAfterFaultMilliseconds;
                }
            }
        }

        [HotPath]
        private bool ServeRequests()
        {
            bool served = false;
            foreach (Job job in Jobs)
            {
                _running = job;
                if (job.Serve())
                {
                    served = true;
                    RequestsServed++;
                    _quietFrom = _clock.Microseconds + QuietMicroseconds;
                }
            }

            return served;
        }

        // Jobs take turns, so that a long hash cannot starve a commit.
        [HotPath]
        private Job? NextWorker(long now)
        {
            for (int i = 0; i < Jobs.Length; i++)
            {
                Job job = Jobs[_nextWorker];
                _nextWorker = (_nextWorker + 1) % Jobs.Length;
                if (DueAt(job) <= now)
                {
                    return job;
                }
            }

            return null;
        }

        [HotPath]
        private int MillisecondsToSleep(long now)
        {
            // An ESP32 wakes only on its 10 ms tick, so while a reader is talking, polling the lines is faster.
            if (now < _quietFrom && _clock.TickMicroseconds > 1_000)
            {
                return 0;
            }

            long wakeAt = now + (LongestSleepMilliseconds * 1_000L);
            foreach (Job job in Jobs)
            {
                long due = DueAt(job);
                wakeAt = due < wakeAt ? due : wakeAt;
            }

            return wakeAt <= now ? 0 : (int)((wakeAt - now + 999) / 1_000);
        }

        private long DueAt(Job job)
        {
            long due = job.WorkDueAt;
            return due < _quietFrom && job.WorkNeedsQuiet ? _quietFrom : due;
        }

        private void Contain(Job job, Exception exception)
        {
            _status.ReportFault(job.GetType().Name + " threw " + exception.GetType().Name + ": " + exception.Message);
            job.Recover();
        }
    }
}
