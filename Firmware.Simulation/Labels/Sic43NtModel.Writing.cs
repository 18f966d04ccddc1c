namespace Firmware.Simulation.Labels
{
    /// <summary>Programming the EEPROM: locks (5.2, 5.3), OTP, time, and loss of power.</summary>
    internal sealed partial class Sic43NtModel
    {
        // The bits of a page are numbered from bit 0 of byte 0 to bit 7 of byte 3.
        private const int KeyLockBit = 14;
        private const int TimeStampLockBit = 15;

        private readonly Alarm _programmed;
        private int _programmedPage;
        private byte[]? _programmedData;

        /// <summary>Gets or sets the number of coming writes that fail with NAK 5 and leave their page as it was.</summary>
        public int FailingWrites { get; set; }

        /// <summary>Gets the number of writes during which the label lost power.</summary>
        public int InterruptedWrites { get; private set; }

        private long ProgrammingTime => (Readings.SlowEeprom ? 10 : 8) * VirtualClock.Millisecond;

        /// <summary>Tells whether a lock bit or CFGLOCK, as in effect now, forbids writing the page.</summary>
        public bool IsLocked(int page)
        {
            if (page < 0x10)
            {
                return page < StaticLockPage || (page >= OtpPage && IsSet(StaticLockPage, 16 + page));
            }

            if (page < DynamicLockPage)
            {
                int group = (page - 0x10) / 4;
                return IsSet(DynamicLockPage, _latch.LockStyle2 ? group + 1 + (group / 3) : (page - 0x10) / 2);
            }

            return page == Configuration0Page || page == Configuration1Page ? _latch.IsLocked
                : page >= KeyPage && IsSet(DynamicLockPage, page == TimeStampPage ? TimeStampLockBit : KeyLockBit);
        }

        protected override bool CanWrite(int page) => page < PageCount && !IsLocked(page) && (page < _latch.Auth0 || IsAuthenticated);

        protected override AirFrame Write(int page, byte[] command, int offset)
        {
            byte[] data = GetPage(page);
            int frozen = FrozenBits(page);
            int reserved = ReservedBits(page);
            bool changesReserved = false;
            for (int i = 0; i < PageSize; i++)
            {
                int value = IsOneTime(page) ? data[i] | (command[offset + i] & ~(frozen >> (8 * i))) : command[offset + i];
                changesReserved |= ((value ^ data[i]) & (reserved >> (8 * i)) & 0xFF) != 0;
                data[i] = (byte)value;
            }

            if (changesReserved)
            {
                Violate("reserved bit changed in page " + page);
            }

            AirFrame answer = FailingWrites > 0 ? Refuse(NakEeprom) : Acknowledge();
            answer.ProgrammingTime = ProgrammingTime;
            if (FailingWrites > 0)
            {
                FailingWrites--;
                return answer;
            }

            _programmedPage = page;
            _programmedData = data;
            _programmed.SetAfter(ProgrammingTime);
            return answer;
        }

        private static bool IsOneTime(int page) => page <= OtpPage || page == DynamicLockPage;

        private bool IsSet(int page, int bit) => ((Memory[(page * PageSize) + (bit / 8)] >> (bit % 8)) & 1) != 0;

        // The bits that a write leaves alone: BCC1 and its neighbour, and lock bits that are themselves locked.
        private int FrozenBits(int page)
        {
            if (page == StaticLockPage)
            {
                return 0xFFFF | (IsSet(page, 16) ? 0x0008 << 16 : 0) | (IsSet(page, 17) ? 0x03F0 << 16 : 0) | (IsSet(page, 18) ? 0xFC00 << 16 : 0);
            }

            if (page != DynamicLockPage)
            {
                return 0;
            }

            if (_latch.LockStyle2)
            {
                return (IsSet(page, 0) ? 0x0E : 0) | (IsSet(page, 4) ? 0xE0 : 0);
            }

            int frozen = 0;
            for (int group = 0; group < 6; group++)
            {
                frozen |= IsSet(page, 16 + group) ? 3 << (2 * group) : 0;
            }

            return frozen;
        }

        // Figures 5-7, 5-8 and 5-10 to 5-14.
        private int ReservedBits(int page) => page switch
        {
            DynamicLockPage => _latch.LockStyle2 ? ~0x00C0FF : ~0x3FCFFF,
            Configuration0Page => 0x000000C4,
            Configuration1Page => 0x03010038,
            _ => 0,
        };

        private AirFrame AfterHiddenWrite(AirFrame answer)
        {
            answer.ProgrammingTime = Readings.HiddenWritesDelayAnswers ? ProgrammingTime : 0;
            return answer;
        }

        private void InterruptProgramming()
        {
            if (!_programmed.IsSet)
            {
                return;
            }

            _programmed.Cancel();
            InterruptedWrites++;
            if (Readings.TornWriteErases && !IsOneTime(_programmedPage))
            {
                SetPages(_programmedPage, new byte[PageSize]);
            }
            else if (Readings.TornWriteMixes && _programmedPage != StaticLockPage && _programmedPage != DynamicLockPage)
            {
                SetPages(_programmedPage, new[] { _programmedData![0], _programmedData[1] });
            }
        }
    }
}
