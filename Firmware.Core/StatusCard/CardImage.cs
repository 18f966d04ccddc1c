using System;
using Firmware.Drivers.Mn63Y;
using Firmware.Drivers.Storage;
using Firmware.Ndef;
using Firmware.Ndef.Bytes;
using Firmware.Ndef.Layouts;

namespace Firmware.Core.StatusCard
{
    /// <summary>The card's bytes by FeRAM address, in the layout that Type 3 and Type 4B share (sections 4.2.7 and 4.3.10).</summary>
    /// <remarks>
    /// The message always has 240 bytes, which either protocol reads in one command. So a reader that learns the length
    /// before a rewrite, and reads after it, still gets one whole message.
    /// </remarks>
    internal sealed class CardImage
    {
        public const int BlockSize = Mn63Y1208.BlockSize;
        public const int LastMessageBlock = 15;
        public const int LastBlock = 24;

        private const int MessageLength = LastMessageBlock * BlockSize;
        private const int NdefFileId = 0x0103;
        private const int NlenLength = 2;

        // A short Text record in "en".
        private const int TextAt = BlockSize + 7;
        private const int TextLength = BlockSize + MessageLength - TextAt;

        // Two counts, for even and odd boots, so that the one before survives a torn write. They lie past the NDEF
        // file's end, and not in blocks 25 and 26, which encryption may claim (table 4-10).
        private const int FirstCountBlock = 22;
        private const byte CountFormat = 1;
        private const int CountCrcAt = 5;

        public byte[] Bytes { get; } = new byte[(LastBlock + 1) * BlockSize];

        /// <summary>Returns the block in use after <paramref name="block"/>; after the last, one more than that.</summary>
        public static int Next(int block) => block == LastMessageBlock ? FirstCountBlock : block + 1;

        /// <summary>Returns block 0 as it is during a rewrite: WriteF for Type 3, and an NLEN of 0 for Type 4.</summary>
        public static byte[] BlankAttributes() => Attributes(0);

        /// <summary>Lays out all that never changes.</summary>
        public void Format()
        {
            Attributes(MessageLength).CopyTo(Bytes, 0);
            NdefMessage.Encode(new TextRecord(new string(' ', TextLength))).CopyTo(Bytes, BlockSize);
            Type4File file = new(Type4FileKind.Ndef, NdefFileId, NlenLength + MessageLength, Type4File.Granted, Type4File.Denied);
            new Type4CapabilityContainer(Mn63Y1208.MaxTunnelRead, Mn63Y1208.MaxTunnelWrite, file).Encode().CopyTo(Bytes, LastBlock * BlockSize);
        }

        public void SetLines(byte[][] lines) => CardText.Join(lines, Bytes, TextAt, TextLength);

        public string GetText() => Utf8.Decode(Bytes, TextAt, TextLength);

        public void SetBoots(int boots)
        {
            for (int count = boots - 1; count <= boots && count >= 0; count++)
            {
                int at = (FirstCountBlock + (count & 1)) * BlockSize;
                Bytes[at] = CountFormat;
                BigEndian.Write(Bytes, at + 1, 4, count);
                LittleEndian.WriteUInt32(Bytes, at + CountCrcAt, Crc32.Compute(Bytes, at, CountCrcAt));
            }
        }

        /// <summary>Returns the higher of the counts that are sound, or 0.</summary>
        public int GetBoots()
        {
            int boots = 0;
            for (int at = FirstCountBlock * BlockSize; at < LastBlock * BlockSize; at += BlockSize)
            {
                int count = BigEndian.Read(Bytes, at + 1, 4);
                bool isSound = Bytes[at] == CountFormat && LittleEndian.ReadUInt32(Bytes, at + CountCrcAt) == Crc32.Compute(Bytes, at, CountCrcAt);
                boots = isSound && count > boots ? count : boots;
            }

            return boots;
        }

        public bool Matches(CardImage other, int block)
        {
            int at = block * BlockSize;
            return BitConverter.ToInt64(Bytes, at) == BitConverter.ToInt64(other.Bytes, at)
                && BitConverter.ToInt64(Bytes, at + 8) == BitConverter.ToInt64(other.Bytes, at + 8);
        }

        private static byte[] Attributes(int length)
        {
            byte[] block = new byte[BlockSize];
            new Type3AttributeBlock { BlocksPerRead = 15, BlocksPerWrite = 11, MaxBlocks = LastMessageBlock, IsWriting = length == 0, MessageLength = length }
                .Write(block, 0);
            return block;
        }
    }
}
