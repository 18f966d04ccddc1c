using System.Collections;
using Firmware.Ndef.Bytes;

namespace Firmware.Ndef.Layouts
{
    /// <summary>The file of a Type 4 tag that gives its transfer limits and lists its other files.</summary>
    public sealed class Type4CapabilityContainer
    {
        /// <summary>The ID by which a reader selects the container.</summary>
        public const int FileId = 0xE103;

        private const int HeaderSize = 7;
        private const int LeastSize = 15;
        private const int LeastReadLength = 15;
        private const int LongForm = 0xFF;
        private const string TlvField = "file control TLV";

        private readonly byte[] _bytes;

        /// <summary>Makes a container of mapping version 2.0, or 3.0 if a file is extended. The NDEF file comes first.</summary>
        /// <exception cref="NdefException">A value is one that the mapping forbids.</exception>
        public Type4CapabilityContainer(int maxReadLength, int maxWriteLength, params Type4File[] files)
            : this(Join(maxReadLength, maxWriteLength, files))
        {
        }

        private Type4CapabilityContainer(byte[] bytes)
        {
            _bytes = bytes;
            FieldReader fields = new(bytes, 2, bytes.Length - 2, 0);
            Version = (byte)fields.Number(1, "mapping version", 0x10, 0x3F);
            MaxReadLength = fields.Number(2, "MLe", LeastReadLength, 0xFFFF);
            MaxWriteLength = fields.Number(2, "MLc", 1, 0xFFFF);
            if (fields.Left == 0 || (Type4FileKind)bytes[HeaderSize] is not (Type4FileKind.Ndef or Type4FileKind.ExtendedNdef))
            {
                throw fields.Error(TlvField, "the first must be for an NDEF file");
            }

            Files = ReadFiles(fields);
        }

        /// <summary>Gets the mapping version: 0x20 is 2.0.</summary>
        public byte Version { get; }

        /// <summary>Gets the most bytes that one Read Binary returns (MLe).</summary>
        public int MaxReadLength { get; }

        /// <summary>Gets the most bytes that one Update Binary takes (MLc).</summary>
        public int MaxWriteLength { get; }

        /// <summary>Gets the files, of which the first holds the NDEF message.</summary>
        public Type4File[] Files { get; }

        /// <summary>Decodes a container. Bytes past its own length (CCLEN) and TLVs of unknown kinds are passed over.</summary>
        /// <exception cref="NdefException">The container is malformed.</exception>
        public static Type4CapabilityContainer Decode(byte[] buffer, int offset, int count)
        {
            if (!NdefCodec.IsRange(buffer, offset, count))
            {
                throw NdefCodec.Describe(Fault.BadRange, 0)!;
            }

            int length = new FieldReader(buffer, offset, count, offset).Number(2, "CCLEN", LeastSize, 0xFFFE);
            return new Type4CapabilityContainer(new FieldReader(buffer, offset, count, offset).Bytes(length, "capability container"));
        }

        /// <summary>Returns the container as a tag serves it.</summary>
        public byte[] Encode() => new FieldWriter().Bytes(_bytes).ToArray();

        private static byte[] Join(int maxReadLength, int maxWriteLength, Type4File[] files)
        {
            FieldWriter tlvs = new();
            int version = 0x20;
            foreach (Type4File file in files)
            {
                file.Write(tlvs);
                version = file.Kind >= Type4FileKind.ExtendedNdef ? 0x30 : version;
            }

            byte[] list = tlvs.ToArray();
            return new FieldWriter()
                .Number(2, HeaderSize + list.Length, "CCLEN")
                .Byte(version)
                .Number(2, maxReadLength, "MLe")
                .Number(2, maxWriteLength, "MLc")
                .Bytes(list)
                .ToArray();
        }

        private static Type4File[] ReadFiles(FieldReader fields)
        {
            ArrayList files = new();
            while (fields.Left > 0)
            {
                Type4FileKind kind = (Type4FileKind)fields.Number(1, TlvField);

                // Some tags count the zeros that fill the rest of the file.
                if (kind == 0)
                {
                    continue;
                }

                int length = fields.Number(1, TlvField);
                FieldReader value = length == LongForm ? fields.Counted(2, TlvField) : fields.Part(length, TlvField);
                if (kind >= Type4FileKind.Ndef && kind <= Type4FileKind.ExtendedProprietary)
                {
                    files.Add(Type4File.Read(kind, value));
                }
            }

            return (Type4File[])files.ToArray(typeof(Type4File));
        }
    }
}
