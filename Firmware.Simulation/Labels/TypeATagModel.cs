using System;

namespace Firmware.Simulation.Labels
{
    /// <summary>An ISO 14443-3 Type A tag with a UID of 4, 7 or 10 bytes. By itself it knows no command beyond HLTA.</summary>
    internal class TypeATagModel : TagModel
    {
        internal const byte Halt = 0x50;

        private const byte Request = 0x26;
        private const byte WakeUp = 0x52;
        private const byte FirstSelect = 0x93;
        private const byte WholeUid = 0x70;
        private const byte CascadeTag = 0x88;
        private const byte UidNotComplete = 0x04;
        private const int LevelBits = 40;

        private readonly byte _sak;
        private TypeAState _restingState;
        private int _level;

        public TypeATagModel(World world, byte[] uid, byte sak = 0)
            : base(world, AirProtocol.TypeA, uid)
        {
            if (uid.Length != 4 && uid.Length != 7 && uid.Length != 10)
            {
                throw new ArgumentException("A UID has 4, 7 or 10 bytes.");
            }

            _sak = sak;
        }

        public TypeAState State { get; protected set; }

        internal override bool IsDormant => State == TypeAState.Idle || State == TypeAState.Halted;

        // The longest that ISO 14443-3 allows.
        protected override long PowerUpTime => 5 * VirtualClock.Millisecond;

        private int LastLevel => (Uid.Length - 4) / 3;

        internal override void PowerDown()
        {
            base.PowerDown();
            _restingState = TypeAState.Idle;
            FallBack();
        }

        internal override AirFrame? Answer(AirFrame command)
        {
            if (IsDormant)
            {
                return command.BitCount == 7 ? Wake(command.Data[0] & 0x7F) : null;
            }

            if (command.BitCount < 8)
            {
                return FallBack();
            }

            bool intact = !command.IsDamaged;
            if (intact && State == TypeAState.Ready && command.BitCount >= 16 && command.Data[0] == FirstSelect + (2 * _level) && command.Data[1] != WholeUid)
            {
                return CompleteUid(command);
            }

            if (!intact || !AirCrc.TypeA.Matches(command))
            {
                Violate("bad CRC or cascade level");
                return State == TypeAState.Ready ? FallBack() : RefuseGarbled();
            }

            byte[] payload = command.WithoutCrc();
            if (State == TypeAState.Ready)
            {
                return Select(payload);
            }

            if (payload.Length == 2 && payload[0] == Halt && payload[1] == 0)
            {
                _restingState = TypeAState.Halted;
                return FallBack();
            }

            return Execute(payload);
        }

        /// <summary>Returns to Idle, or to Halt if the tag was woken from there, in silence.</summary>
        protected virtual AirFrame? FallBack()
        {
            State = _restingState;
            return null;
        }

        protected virtual AirFrame? RefuseGarbled() => FallBack();

        /// <summary>Acts on an intact command, without its CRC, while the tag is selected.</summary>
        protected virtual AirFrame? Execute(byte[] command) => FallBack();

        /// <summary>Acts on an intact command, without its CRC, while the tag waits to be selected.</summary>
        protected virtual AirFrame? Select(byte[] command)
        {
            if (command.Length != 7 || command[0] != FirstSelect + (2 * _level) || !StartsLevel(new AirFrame(command), LevelBits))
            {
                return FallBack();
            }

            State = _level++ == LastLevel ? TypeAState.Active : TypeAState.Ready;
            return AirCrc.TypeA.Append(new[] { State == TypeAState.Active ? _sak : UidNotComplete });
        }

        private AirFrame? Wake(int command)
        {
            if (command != WakeUp && (command != Request || State == TypeAState.Halted))
            {
                return null;
            }

            State = TypeAState.Ready;
            _level = 0;
            return new AirFrame(new byte[] { (byte)((LastLevel << 6) | 0x04), 0x00 });
        }

        private AirFrame? CompleteUid(AirFrame command)
        {
            int known = command.BitCount - 16;
            if (known >= LevelBits || command.Data[1] != ((command.BitCount / 8) << 4 | (command.BitCount % 8)))
            {
                Violate("NVB is not the frame's length");
                return FallBack();
            }

            if (!StartsLevel(command, known))
            {
                return null;
            }

            AirFrame level = Level();
            AirFrame rest = new(new byte[(LevelBits - known + 7) / 8], LevelBits - known) { Alignment = known % 8 };
            for (int i = 0; i < rest.BitCount; i++)
            {
                rest.Data[i / 8] |= (byte)(level.Bit(known + i) << (i % 8));
            }

            return rest;
        }

        private bool StartsLevel(AirFrame command, int bits) => command.Repeats(Level(), 2, bits);

        // Four bytes of the UID, or a cascade tag and three, and their check byte.
        private AirFrame Level()
        {
            byte[] data = { CascadeTag, 0, 0, 0, 0 };
            int first = _level == LastLevel ? 0 : 1;
            Array.Copy(Uid, 3 * _level, data, first, 4 - first);
            data[4] = (byte)(data[0] ^ data[1] ^ data[2] ^ data[3]);
            return new AirFrame(data);
        }
    }
}
