namespace Firmware.Simulation.Clrc663
{
    /// <summary>The five timers' registers and how they start, stop and clock each other (9.7).</summary>
    internal sealed partial class Clrc663Model
    {
        private const int WakeUpTimer = 4;

        private readonly ReaderTimer[] _timers = new ReaderTimer[5];

        private static int ControlOf(int timer) => T0Control + (5 * timer);

        private int ReadTimerRegister(int address)
        {
            if (address == TControl)
            {
                int running = 0;
                for (int i = 0; i < WakeUpTimer; i++)
                {
                    running |= _timers[i].IsRunning ? 0x10 << i : 0;
                }

                return running;
            }

            ReaderTimer timer = _timers[(address - T0Control) / 5];
            return ((address - T0Control) % 5) switch
            {
                3 => timer.Count >> 8,
                4 => timer.Count & 0xFF,
                _ => _registers[address] | (address == T4Control && timer.IsRunning ? 0x80 : 0),
            };
        }

        private void ControlTimers(int address, byte value)
        {
            if (address == T4Control)
            {
                _registers[address] = (byte)(value & 0x3F);
                if ((value & 0x40) != 0)
                {
                    RunTimer(WakeUpTimer, value >= 0x80);
                }

                return;
            }

            for (int i = 0; i < WakeUpTimer; i++)
            {
                if ((value & (1 << i)) != 0)
                {
                    RunTimer(i, (value & (0x10 << i)) != 0);
                }
            }
        }

        private void RunTimer(int timer, bool run)
        {
            if (!run)
            {
                _timers[timer].Stop();
                return;
            }

            // The wake-up timer divides a 16 kHz oscillator by 1, 8, 16 or 32.
            int control = ControlOf(timer);
            int clock = _registers[control] & 0x03;
            int cyclesPerTick = timer == WakeUpTimer ? 848 << (clock == 0 ? 0 : clock + 2) : clock == 0 ? 1 : clock == 1 ? 64 : 0;
            _timers[timer].Start((_registers[control + 1] << 8) | _registers[control + 2], cyclesPerTick);
        }

        private void StartTimersOnTransmission()
        {
            for (int i = 0; i < WakeUpTimer; i++)
            {
                if ((_registers[ControlOf(i)] & 0x30) == 0x10)
                {
                    RunTimer(i, true);
                }
            }
        }

        private void StopTimersOnReception()
        {
            for (int i = 0; i < WakeUpTimer; i++)
            {
                if (Has(ControlOf(i), 0x80))
                {
                    RunTimer(i, false);
                }
            }
        }

        private void Underflow(int timer)
        {
            Raise(Irq1, 1 << timer);
            RunTimer(timer, Has(ControlOf(timer), 0x08));
            for (int i = 0; i < WakeUpTimer; i++)
            {
                // Clock codes 2 and 3 name timers 0 and 1, but timer 2 where that would be the timer itself.
                int source = (_registers[ControlOf(i)] & 0x03) - 2;
                if ((source == i ? 2 : source) == timer)
                {
                    _timers[i].Tick();
                }
            }
        }
    }
}
