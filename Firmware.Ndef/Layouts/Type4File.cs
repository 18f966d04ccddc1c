using Firmware.Ndef.Bytes;

namespace Firmware.Ndef.Layouts
{
    /// <summary>A file as a <see cref="Type4CapabilityContainer"/> lists it. The container checks the values.</summary>
    public sealed class Type4File
    {
        /// <summary>The access condition that lets every reader in.</summary>
        public const byte Granted = 0x00;

        /// <summary>The access condition that lets no reader in.</summary>
        public const byte Denied = 0xFF;

        private const string TlvField = "file control TLV";
        private const string IdField = "file ID";
        private const string SizeField = "file size";

        /// <summary>Describes a file. Its <paramref name="size"/> includes the length at its start.</summary>
        public Type4File(Type4FileKind kind, int id, int size, byte readAccess = Granted, byte writeAccess = Granted)
        {
            Kind = kind;
            Id = id;
            Size = size;
            ReadAccess = readAccess;
            WriteAccess = writeAccess;
        }

        /// <summary>Gets the kind of file.</summary>
        public Type4FileKind Kind { get; }

        /// <summary>Gets the ID by which a reader selects the file.</summary>
        public int Id { get; }

        /// <summary>Gets the file's size, including the length at its start.</summary>
        public int Size { get; }

        /// <summary>Gets the read access condition.</summary>
        public byte ReadAccess { get; }

        /// <summary>Gets the write access condition.</summary>
        public byte WriteAccess { get; }

        internal static Type4File Read(Type4FileKind kind, FieldReader value)
        {
            int width = SizeWidth(kind);
            int idOffset = value.Exactly(4 + width, TlvField).Position;
            int id = value.Number(2, IdField);
            if (id is 0x0000 or 0xE102 or 0xE103 or 0x3F00 or 0x3FFF or 0xFFFF)
            {
                throw new NdefException(IdField, idOffset, "a reserved value");
            }

            int size = value.Number(width, SizeField, kind == Type4FileKind.Proprietary ? 3 : 3 + width, width == 2 ? 0xFFFE : int.MaxValue);
            int access = value.Number(2, TlvField);
            return new Type4File(kind, id, size, (byte)(access >> 8), (byte)access);
        }

        internal void Write(FieldWriter fields) => fields
            .Number(1, (int)Kind, TlvField)
            .Byte(4 + SizeWidth(Kind))
            .Number(2, Id, IdField)
            .Number(SizeWidth(Kind), Size, SizeField)
            .Byte(ReadAccess)
            .Byte(WriteAccess);

        private static int SizeWidth(Type4FileKind kind) => kind >= Type4FileKind.ExtendedNdef ? 4 : 2;
    }
}
