using System;
using Firmware.Ndef.Bytes;

namespace Firmware.Ndef.Layouts
{
    /// <summary>Block 0 of a Type 3 tag, which describes the message in the blocks after it. Each call starts without an error.</summary>
    public sealed class Type3AttributeBlock : NdefCodec
    {
        /// <summary>The size of a block in bytes.</summary>
        public const int Size = 16;

        private const int MaxBlocksOffset = 3;
        private const int WriteFlagOffset = 9;
        private const int AccessOffset = 10;
        private const int LengthOffset = 11;
        private const int ChecksumOffset = 14;
        private const byte WriteInProgress = 0x0F;

        /// <summary>Gets or sets the mapping version (Ver): 0x10 is 1.0.</summary>
        public byte Version { get; set; } = 0x10;

        /// <summary>Gets or sets the most blocks that one command reads (Nbr).</summary>
        public byte BlocksPerRead { get; set; } = 1;

        /// <summary>Gets or sets the most blocks that one command writes (Nbw).</summary>
        public byte BlocksPerWrite { get; set; } = 1;

        /// <summary>Gets or sets the number of blocks that can hold the message (Nmaxb).</summary>
        public int MaxBlocks { get; set; }

        /// <summary>Gets or sets a value indicating whether a write is unfinished, so that the message cannot be trusted (WriteF).</summary>
        public bool IsWriting { get; set; }

        /// <summary>Gets or sets a value indicating whether readers may write (RW flag).</summary>
        public bool IsWritable { get; set; }

        /// <summary>Gets or sets the message's length in bytes (Ln).</summary>
        public int MessageLength { get; set; }

        /// <summary>Takes the properties from a block. If the block is malformed, they stay as they were.</summary>
        [HotPath]
        public bool Read(byte[] buffer, int offset)
        {
            if (!Begin(buffer, offset))
            {
                return false;
            }

            if (BigEndian.Read(buffer, offset + ChecksumOffset, 2) != Checksum(buffer, offset))
            {
                return Fail(Fault.AttributeChecksum, ChecksumOffset);
            }

            int maxBlocks = BigEndian.Read(buffer, offset + MaxBlocksOffset, 2);
            int length = BigEndian.Read(buffer, offset + LengthOffset, 3);
            if (!Check(buffer[offset], maxBlocks, length))
            {
                return false;
            }

            Version = buffer[offset];
            BlocksPerRead = buffer[offset + 1];
            BlocksPerWrite = buffer[offset + 2];
            MaxBlocks = maxBlocks;
            IsWriting = buffer[offset + WriteFlagOffset] != 0;
            IsWritable = buffer[offset + AccessOffset] != 0;
            MessageLength = length;
            return true;
        }

        /// <summary>Writes the block with its checksum, or nothing if the properties do not make a valid one.</summary>
        [HotPath]
        public bool Write(byte[] buffer, int offset)
        {
            if (!Begin(buffer, offset) || !Check(Version, MaxBlocks, MessageLength))
            {
                return false;
            }

            Array.Clear(buffer, offset, Size);
            buffer[offset] = Version;
            buffer[offset + 1] = BlocksPerRead;
            buffer[offset + 2] = BlocksPerWrite;
            BigEndian.Write(buffer, offset + MaxBlocksOffset, 2, MaxBlocks);
            buffer[offset + WriteFlagOffset] = IsWriting ? WriteInProgress : (byte)0;
            buffer[offset + AccessOffset] = (byte)(IsWritable ? 1 : 0);
            BigEndian.Write(buffer, offset + LengthOffset, 3, MessageLength);
            BigEndian.Write(buffer, offset + ChecksumOffset, 2, Checksum(buffer, offset));
            return true;
        }

        private static int Checksum(byte[] buffer, int offset)
        {
            int sum = 0;
            for (int i = 0; i < ChecksumOffset; i++)
            {
                sum += buffer[offset + i];
            }

            return sum;
        }

        private bool Begin(byte[] buffer, int offset)
        {
            ClearFault();
            return IsRange(buffer, offset, Size) || Fail(Fault.AttributesCut, 0);
        }

        private bool Check(int version, int maxBlocks, int length) =>
            (version >> 4 == 1 || Fail(Fault.AttributeVersion, 0))
            && ((maxBlocks >= 0 && maxBlocks <= 0xFFFF) || Fail(Fault.AttributeRange, MaxBlocksOffset))
            && ((length >= 0 && length <= maxBlocks * Size) || Fail(Fault.AttributeLength, LengthOffset));
    }
}
