using System;
using Firmware.Core;
using Firmware.Drivers.Ports;

namespace Firmware.Simulation
{
    /// <summary>One pass of a main loop. Returns the milliseconds to wait for the wake signal; 0 goes straight on.</summary>
    internal delegate int LoopPass();

    /// <summary>The microcontroller as the firmware meets it: a clock, a wake signal, and a scheduler with a tick.</summary>
    internal sealed class Processor : IClock, IWakeSignal, IWorkMeter
    {
        private const int MostPassesInNoTime = 1_000_000;
        private const int InstructionsInAnEmptyPass = 100;

        private readonly World _world;
        private readonly Alarm _wakeUp;
        private LoopPass? _pass;
        private bool _signalled;
        private int _passesInNoTime;

        public Processor(World world)
        {
            _world = world;
            _wakeUp = world.Clock.CreateAlarm(() => _signalled = false);
        }

        public long Microseconds => _world.Clock.Now / VirtualClock.Microsecond;

        public int TickMicroseconds => (int)(_world.Host.Tick / VirtualClock.Microsecond);

        public bool IsAsleep => _wakeUp.IsSet;

        /// <summary>Gets the number of passes made, which shows whether an idle loop sleeps.</summary>
        public int Passes { get; private set; }

        /// <summary>Makes <paramref name="pass"/> the loop that <see cref="World.RunUntil"/> runs.</summary>
        public void Run(LoopPass pass)
        {
            Stop();
            _pass = pass;
        }

        public void Stop()
        {
            _pass = null;
            _wakeUp.Cancel();
        }

        /// <summary>Charges for hashing or cipher work.</summary>
        public void Compute(long instructions) => _world.Clock.Advance(instructions * _world.Host.Instruction);

        public void Sleep(int milliseconds) => _world.Clock.AdvanceTo(TickAfter(milliseconds));

        public void Set()
        {
            _signalled = true;
            if (IsAsleep)
            {
                _wakeUp.SetAt(TickAfter(0));
            }
        }

        public void Wait(int milliseconds)
        {
            BeginWait(milliseconds);
            while (IsAsleep)
            {
                _world.Clock.AdvanceTo(_world.Clock.NextAlarmAt);
            }
        }

        /// <summary>Makes one pass unless the loop is stopped or waiting.</summary>
        internal bool TryStep()
        {
            if (_pass == null || IsAsleep)
            {
                return false;
            }

            long start = _world.Clock.Now;
            Passes++;
            int wait = _pass();
            if (wait == 0 && _world.Clock.Now == start)
            {
                // On a real host even a pass that calls nothing takes time, which a loop may be waiting on.
                Compute(InstructionsInAnEmptyPass);
            }

            _passesInNoTime = _world.Clock.Now == start ? _passesInNoTime + 1 : 0;
            if (_passesInNoTime > MostPassesInNoTime)
            {
                throw new InvalidOperationException("The loop spins without waiting or doing anything that takes time.");
            }

            if (wait > 0 && _pass != null)
            {
                BeginWait(wait);
            }

            return true;
        }

        private void BeginWait(int milliseconds)
        {
            if (!_signalled)
            {
                _passesInNoTime = 0;
                _wakeUp.SetAt(TickAfter(milliseconds));
            }

            _signalled = false;
        }

        private long TickAfter(int milliseconds)
        {
            long time = _world.Clock.Now + (milliseconds * VirtualClock.Millisecond);
            long tick = _world.Host.Tick;
            return tick == 0 ? time : (time + tick - 1) / tick * tick;
        }
    }
}
