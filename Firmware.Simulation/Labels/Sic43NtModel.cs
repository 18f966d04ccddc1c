using System;

namespace Firmware.Simulation.Labels
{
    /// <summary>The SIC43NT, from its datasheet (revision 0.2), whose sections the comments cite. This part: power, the RFD pin and the password.</summary>
    internal sealed partial class Sic43NtModel : Type2TagModel
    {
        private const int StaticLockPage = 0x02;
        private const int OtpPage = 0x03;
        private const int FirstUserPage = 0x04;
        private const int DynamicLockPage = 0x28;
        private const int Configuration0Page = 0x29;
        private const int Configuration1Page = 0x2A;
        private const int PasswordPage = 0x2B;
        private const int PackPage = 0x2C;
        private const int KeyPage = 0x2D;
        private const int TimeStampPage = 0x30;
        private const byte ReadTamperCommand = 0xAF;
        private const byte NakAuthLimit = 0x4;
        private const byte NakEeprom = 0x5;

        private readonly SeededRandom _random;
        private Sic43NtLatch _latch;
        private RfdPinWiring _pin;
        private bool _asleep;
        private bool _openAtPowerUp;
        private bool _pulledUpAtPowerUp;
        private bool _openSincePowerUp;
        private bool _heardFrame;
        private bool _wasSelected;

        /// <summary>Makes a label as delivered, with its seal intact. A real <paramref name="uid"/> has 7 bytes and starts with 39 49.</summary>
        public Sic43NtModel(World world, byte[] uid, Sic43NtReadings? readings = null)
            : base(world, uid, TimeStampPage + 1)
        {
            if (uid.Length != 7)
            {
                throw new ArgumentException("A SIC43NT's UID has 7 bytes.");
            }

            Readings = readings ?? new Sic43NtReadings();
            _random = new SeededRandom((uid[4] << 16) | (uid[5] << 8) | uid[6]);
            _programmed = world.Clock.CreateAlarm(() => SetPages(_programmedPage, _programmedData!));
            _replyDue = world.Clock.CreateAlarm(() => _link!.Reply(_reply!));
            byte flag = (byte)(Readings.FactoryTamperFlagIsAa ? 'A' : 'F');
            SetPages(Configuration0Page, new byte[] { 0x03, flag, 0x00, 0xFF, 0x00, flag, 0x00, 0xC0 });

            // The delivered password is not documented. The key is FF FF FF and the UID.
            SetPages(PasswordPage, Hex.Parse("FFFFFFFF 00000000 FFFFFF" + Hex.Format(uid)));
            _latch = new Sic43NtLatch(Memory);
        }

        public Sic43NtReadings Readings { get; }

        public RfdPinWiring Pin
        {
            get => _pin;
            set
            {
                _pin = value;
                SenseSeal();
            }
        }

        /// <summary>Gets or sets a value indicating whether AutoProgTamper has stored a torn seal, which is for ever.</summary>
        public bool IsTamperRecorded { get; set; }

        /// <summary>Gets or sets the count of wrong passwords that AUTHLIM limits.</summary>
        public int WrongPasswords { get; set; }

        /// <summary>Gets a value indicating whether the label would report tampering now.</summary>
        public bool IsTampered => IsTamperRecorded || (_latch.TamperMode && (_latch.SensesOnlyAtPowerUp ? _openAtPowerUp : _openSincePowerUp));

        /// <summary>Gets a value indicating whether RFD is an output and signals its event (Table 5-1).</summary>
        public bool SignalsField => IsPowered && !_latch.TamperMode && !_latch.SleepEnabled && _latch.FieldDetectTrigger switch
        {
            1 => _heardFrame,
            2 => _wasSelected,
            3 => true,
            _ => false,
        };

        /// <summary>Gets a value indicating whether RFD signals by driving high, rather than by pulling low.</summary>
        public bool IsPushPull => _latch.DetectsOutputType ? !_pulledUpAtPowerUp : _latch.PushPull;

        protected override long PowerUpTime => VirtualClock.Millisecond;

        private bool IsAuthenticated => State == TypeAState.Authenticated;

        private bool IsLockedOut => _latch.AuthLimit != 0 && WrongPasswords >= _latch.AuthLimit;

        public void TearSeal() => Pin = RfdPinWiring.Floating;

        internal override void PowerUp()
        {
            base.PowerUp();
            _latch = new Sic43NtLatch(Memory);
            _openAtPowerUp = _pin != RfdPinWiring.Grounded;
            _pulledUpAtPowerUp = _pin == RfdPinWiring.PulledUp;
            _asleep = _latch.SleepEnabled && !_latch.TamperMode && !_openAtPowerUp;
            _openSincePowerUp = _heardFrame = _wasSelected = _timeStampAdvanced = false;
            _keystream = null;
            SenseSeal();
        }

        internal override void PowerDown()
        {
            base.PowerDown();
            _replyDue.Cancel();
            InterruptProgramming();
        }

        internal override AirFrame? Answer(AirFrame command)
        {
            if (_asleep || _programmed.IsSet)
            {
                return null;
            }

            _heardFrame = true;
            AirFrame? answer = base.Answer(command);
            _wasSelected |= State == TypeAState.Active;
            return answer;
        }

        // 8.2.4 and 5.4.2.1. Unlike the rest of the configuration, PWD and PACK apply as soon as they are written.
        protected override AirFrame? Authenticate(byte[] command)
        {
            if (IsLockedOut)
            {
                return Refuse(NakAuthLimit);
            }

            if (!new AirFrame(command).Repeats(new AirFrame(GetPage(PasswordPage)), 1, 32))
            {
                WrongPasswords += _latch.AuthLimit != 0 ? 1 : 0;
                return IsLockedOut ? AfterHiddenWrite(Refuse(NakAuthLimit)) : FallBack();
            }

            WrongPasswords = 0;
            State = TypeAState.Authenticated;
            byte[] pack = GetPage(PackPage);
            AirFrame answer = AirCrc.TypeA.Append(new[] { pack[0], pack[1] });
            return _latch.AuthLimit != 0 ? AfterHiddenWrite(answer) : answer;
        }

        protected override AirFrame? ExecuteOther(byte[] command)
        {
            if (command[0] != ReadTamperCommand)
            {
                return Readings.UnknownCommandIsIgnored ? FallBack() : Refuse(NakArgument);
            }

            if (command.Length != 2 || command[1] != 0 || (Readings.ReadTamperNeedsTamperMode && !_latch.TamperMode))
            {
                return Refuse(NakArgument);
            }

            byte evidence = (byte)(IsTampered ? 0xFF : 0x00);
            return AirCrc.TypeA.Append(new[] { evidence, evidence });
        }

        private void SenseSeal()
        {
            if (IsPowered)
            {
                _openSincePowerUp |= _pin != RfdPinWiring.Grounded;
                IsTamperRecorded |= _latch.RecordsTamper && IsTampered;
            }
        }
    }
}
