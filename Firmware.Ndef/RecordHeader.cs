using System;
using Firmware.Ndef.Bytes;

namespace Firmware.Ndef
{
    /// <summary>The header's format and rules, for readers and writers alike: flags, type length, payload length, ID length.</summary>
    internal static class RecordHeader
    {
        public const int MessageBegin = 0x80;
        public const int MessageEnd = 0x40;
        public const int ChunkFollows = 0x20;
        public const int ShortRecord = 0x10;
        public const int HasId = 0x08;
        public const int TnfMask = 0x07;
        public const int LaterChunk = 6;

        public const int TypeLengthOffset = 1;
        public const int PayloadLengthOffset = 2;
        public const int MaxFieldLength = 255;

        /// <summary>The longest header with the longest type and ID.</summary>
        public const int MaxSize = 7 + (2 * MaxFieldLength);

        /// <summary>Returns the size of the flags and the length fields.</summary>
        public static int FixedSize(int flags) => ((flags & ShortRecord) != 0 ? 3 : 6) + ((flags & HasId) != 0 ? 1 : 0);

        /// <summary>Returns the size that <see cref="Write"/> takes.</summary>
        public static int Size(byte[]? type, byte[]? id, int payloadLength) =>
            FixedSize(FormFlags(id, payloadLength)) + LengthOf(type) + LengthOf(id);

        public static Fault Check(int tnf, int typeLength, int idLength, bool hasPayload)
        {
            bool isEmpty = tnf == (int)NdefTnf.Empty;
            bool takesType = !isEmpty && tnf < (int)NdefTnf.Unknown;
            if (takesType != (typeLength > 0))
            {
                return takesType ? Fault.TypeMissing : Fault.TypeForbidden;
            }

            if (isEmpty && hasPayload)
            {
                return Fault.PayloadForbidden;
            }

            return isEmpty && idLength > 0 ? Fault.IdForbidden : Fault.None;
        }

        /// <summary>Checks a record that is about to be written.</summary>
        public static Fault Check(NdefTnf tnf, byte[]? type, byte[]? id, bool hasPayload)
        {
            if (tnf < NdefTnf.Empty || tnf > NdefTnf.Unknown)
            {
                return Fault.ReservedTnf;
            }

            if (LengthOf(type) > MaxFieldLength)
            {
                return Fault.TypeTooLong;
            }

            return LengthOf(id) > MaxFieldLength ? Fault.IdTooLong : Check((int)tnf, LengthOf(type), LengthOf(id), hasPayload);
        }

        /// <summary>Writes the shortest header, with the type and ID, and returns its size.</summary>
        public static int Write(byte[] buffer, int offset, int flags, byte[]? type, byte[]? id, int payloadLength)
        {
            flags |= FormFlags(id, payloadLength);
            buffer[offset] = (byte)flags;
            buffer[offset + TypeLengthOffset] = (byte)LengthOf(type);
            BigEndian.Write(buffer, offset + PayloadLengthOffset, (flags & ShortRecord) != 0 ? 1 : 4, payloadLength);
            int at = offset + FixedSize(flags);
            if ((flags & HasId) != 0)
            {
                buffer[at - 1] = (byte)id!.Length;
            }

            return Append(id, buffer, Append(type, buffer, at)) - offset;
        }

        private static int FormFlags(byte[]? id, int payloadLength) =>
            (payloadLength <= MaxFieldLength ? ShortRecord : 0) | (LengthOf(id) > 0 ? HasId : 0);

        private static int LengthOf(byte[]? field) => field == null ? 0 : field.Length;

        private static int Append(byte[]? field, byte[] buffer, int at)
        {
            if (field != null)
            {
                Array.Copy(field, 0, buffer, at, field.Length);
            }

            return at + LengthOf(field);
        }
    }
}
