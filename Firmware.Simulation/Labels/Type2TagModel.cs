using System;

namespace Firmware.Simulation.Labels
{
    /// <summary>
    /// An unprotected NFC Forum Type 2 tag, by default of an NTAG213's size. It counts every write and password
    /// sent to it, which shows whether a foreign tag was left alone.
    /// </summary>
    internal class Type2TagModel : TypeATagModel
    {
        protected const int PageSize = 4;
        protected const byte NakArgument = 0x0;
        protected const byte NakTransmission = 0x1;

        private const byte Ack = 0xA;
        private const byte ReadCommand = 0x30;
        private const byte WriteCommand = 0xA2;
        private const byte CompatibleWriteCommand = 0xA0;
        private const byte PasswordCommand = 0x1B;
        private const int NoPage = -1;

        private int _announcedPage = NoPage;

        public Type2TagModel(World world, byte[] uid, int pageCount = 45)
            : base(world, uid)
        {
            Memory = new byte[pageCount * PageSize];
            Array.Copy(uid, Memory, 3);
            Array.Copy(uid, 3, Memory, 4, uid.Length < 7 ? 1 : 4);
            Memory[3] = (byte)(0x88 ^ uid[0] ^ uid[1] ^ uid[2]);
            Memory[8] = (byte)(Memory[4] ^ Memory[5] ^ Memory[6] ^ Memory[7]);
        }

        /// <summary>Gets the EEPROM itself, four bytes a page, with no lock, mirror or write-only page in the way.</summary>
        public byte[] Memory { get; }

        /// <summary>Gets the number of write commands of either kind that reached the selected tag, refused ones too.</summary>
        public int Writes { get; private set; }

        public int PasswordAttempts { get; private set; }

        protected int PageCount => Memory.Length / PageSize;

        /// <summary>Gets the first page that cannot be read, where a read rolls over to page 0.</summary>
        protected virtual int ReadLimit => PageCount;

        public byte[] GetPage(int page)
        {
            byte[] data = new byte[PageSize];
            Array.Copy(Memory, page * PageSize, data, 0, PageSize);
            return data;
        }

        /// <summary>Stores <paramref name="data"/>, which may span pages, whatever the locks say.</summary>
        public void SetPages(int firstPage, byte[] data) => data.CopyTo(Memory, firstPage * PageSize);

        protected static AirFrame Acknowledge() => new(new[] { Ack }, 4);

        protected AirFrame Refuse(byte nak)
        {
            FallBack();
            return new AirFrame(new[] { nak }, 4);
        }

        protected override AirFrame? FallBack()
        {
            _announcedPage = NoPage;
            return base.FallBack();
        }

        protected override AirFrame? RefuseGarbled() => Refuse(NakTransmission);

        // Reading page 0 skips the rest of the selection.
        protected override AirFrame? Select(byte[] command)
        {
            if (command.Length != 2 || command[0] != ReadCommand || command[1] != 0)
            {
                return base.Select(command);
            }

            State = TypeAState.Active;
            return Execute(command);
        }

        protected override AirFrame? Execute(byte[] command)
        {
            int page = _announcedPage;
            _announcedPage = NoPage;
            if (page != NoPage)
            {
                return command.Length == 16 ? Write(page, command, 0) : RefuseLength();
            }

            page = command.Length > 1 ? command[1] : 0;
            switch (command[0])
            {
                case ReadCommand:
                    return command.Length != 2 ? RefuseLength() : page < ReadLimit ? Read(page) : Refuse(NakArgument);
                case WriteCommand:
                    Writes++;
                    return command.Length != 6 ? RefuseLength() : CanWrite(page) ? Write(page, command, 2) : Refuse(NakArgument);
                case CompatibleWriteCommand:
                    Writes++;
                    _announcedPage = page;
                    return command.Length != 2 ? RefuseLength() : CanWrite(page) ? Acknowledge() : Refuse(NakArgument);
                case PasswordCommand:
                    PasswordAttempts++;
                    return command.Length != 5 ? RefuseLength() : Authenticate(command);
                default:
                    return ExecuteOther(command);
            }
        }

        protected virtual AirFrame Read(int page)
        {
            byte[] data = new byte[4 * PageSize];
            for (int i = 0; i < data.Length; i++)
            {
                data[i] = ReadByte(((page * PageSize) + i) % (ReadLimit * PageSize));
            }

            return AirCrc.TypeA.Append(data);
        }

        protected virtual byte ReadByte(int address) => Memory[address];

        protected virtual bool CanWrite(int page) => page >= 2 && page < PageCount;

        protected virtual AirFrame Write(int page, byte[] command, int offset)
        {
            Array.Copy(command, offset, Memory, page * PageSize, PageSize);
            return Acknowledge();
        }

        protected virtual AirFrame? Authenticate(byte[] command) => Refuse(NakArgument);

        protected virtual AirFrame? ExecuteOther(byte[] command) => FallBack();

        private AirFrame RefuseLength()
        {
            Violate("command of the wrong length");
            return Refuse(NakArgument);
        }
    }
}
