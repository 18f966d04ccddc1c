namespace Firmware.Drivers.Clrc663
{
    // Direct access, for what the driver does not do itself.
    public sealed partial class Clrc663Reader
    {
        private const int RegistersPerTimer = 5;
        private const int ManualAt212Kilohertz = 0x01;

        /// <summary>Reads a register.</summary>
        public RfStatus ReadRegister(Clrc663Register register, out byte value)
        {
            value = 0;
            if (Admit(IsAddress(register)))
            {
                End(_bus.Read(register, out value) ? RfStatus.Ok : RfStatus.BusError);
            }

            return _status;
        }

        /// <summary>Writes a register. IRQ0En and IRQ1En belong to the driver, and each exchange sets timer 0 and the FIFO afresh.</summary>
        public RfStatus WriteRegister(Clrc663Register register, byte value)
        {
            if (Admit(IsAddress(register) && register is not (Clrc663Register.Irq0En or Clrc663Register.Irq1En)))
            {
                _bus.Queue(register, value);
                if (register is >= Clrc663Register.DrvMode and <= Clrc663Register.RxAna)
                {
                    _held[register] = value;
                }

                _isAtRest = false;
                ForgetFraming();
                Enter(Phase.Settling, 0);
            }

            return Wait();
        }

        /// <summary>
        /// Runs LoadReg for the 18 registers from DrvMode on, which may switch the field on. Only a CLRC66303 leaves the
        /// factory with sets in its EEPROM, such as ISO 15693 at 0x0194; call <see cref="LoadProtocol"/> first.
        /// </summary>
        public RfStatus LoadRegisters(int eepromAddress)
        {
            if (!Admit(eepromAddress >= 0x00C0 && eepromAddress <= 0x1800 - Clrc663RegisterSet.Length))
            {
                return _status;
            }

            RfStatus status = Execute(
                Clrc663Command.LoadReg, (byte)(eepromAddress >> 8), (byte)eepromAddress, (byte)Clrc663Register.DrvMode, Clrc663RegisterSet.Length);
            for (Clrc663Register register = Clrc663Register.DrvMode; status == RfStatus.Ok && register <= Clrc663Register.RxAna; register++)
            {
                status = ReadRegister(register, out byte value);
                _held[register] = value;
            }

            ForgetFraming();
            return status;
        }

        /// <summary>Starts timer 1, 2 or 3 for up to <see cref="LongestTimeoutMicroseconds"/>. Timer 0 times the answers.</summary>
        public RfStatus StartTimer(int timer, int microseconds)
        {
            if (Admit(IsFreeTimer(timer) && IsCountable(microseconds)))
            {
                int reload = ReloadFor(microseconds);
                _bus.Queue(Clrc663Register.TControl, 1 << timer);
                _bus.Queue(Clrc663Register.T0Control + (RegistersPerTimer * timer), ManualAt212Kilohertz).And(reload >> 8).And(reload);
                _bus.Queue(Clrc663Register.Irq1, 1 << timer);
                _bus.Queue(Clrc663Register.TControl, 0x11 << timer);
                Enter(Phase.Settling, 0);
            }

            return Wait();
        }

        /// <summary>Tells whether a timer has run out since <see cref="StartTimer"/>.</summary>
        public RfStatus ReadTimer(int timer, out bool expired)
        {
            byte flags = 0;
            RfStatus status = Admit(IsFreeTimer(timer)) ? ReadRegister(Clrc663Register.Irq1, out flags) : _status;
            expired = status == RfStatus.Ok && (flags & (1 << timer)) != 0;
            return status;
        }

        private static bool IsAddress(Clrc663Register register) => register is >= Clrc663Register.Command and <= Clrc663Register.Version;

        private static bool IsFreeTimer(int timer) => timer is >= 1 and <= 3;
    }
}
