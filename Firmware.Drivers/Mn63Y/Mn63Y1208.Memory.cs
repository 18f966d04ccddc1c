using System;

namespace Firmware.Drivers.Mn63Y
{
    /// <content>The FeRAM (chapter 3). A call that fails may have transferred a part.</content>
    public sealed partial class Mn63Y1208
    {
        /// <summary>The size of the FeRAM in bytes.</summary>
        public const int MemorySize = 0x200;

        /// <summary>The size of the user area, blocks 0 to 26, in bytes.</summary>
        public const int UserAreaSize = 0x1B0;

        /// <summary>The size of a block in bytes.</summary>
        public const int BlockSize = 16;

        private const int LongestRead = 254;
        private const int LongestWrite = 251;

        // A code or a status, two bytes of address and a length.
        private const int HeaderLength = 4;

        /// <summary>Reads from the FeRAM. A reader may come between the pieces of more than 254 bytes, unless RF is stopped.</summary>
        public Mn63YResult Read(int address, byte[] buffer, int offset, int count) => IsWithin(address, count, 0, MemorySize)
            ? Transfer(Mn63YCommand.Read, address, buffer, offset, count)
            : throw new ArgumentOutOfRangeException(nameof(address), "The FeRAM ends at 0x1FF.");

        /// <summary>Writes to the user area. A reader may come between the pieces of more than 251 bytes, unless RF is stopped.</summary>
        public Mn63YResult Write(int address, byte[] data, int offset, int count) => IsWithin(address, count, 0, UserAreaSize)
            ? Transfer(Mn63YCommand.Write, address, data, offset, count)
            : throw new ArgumentOutOfRangeException(nameof(address), "The user area ends at 0x1AF; see WriteSystemArea and WriteConfig.");

        /// <summary>Reads the parameters as they are stored. Without valid CFEN and BCC, the defaults apply in their place.</summary>
        public Mn63YResult ReadSystemArea(Mn63YSystemArea area) => TransferSystemArea(Mn63YCommand.Read, area);

        /// <summary>
        /// Stores the parameters, and leaves CONFIG alone. They take effect only with valid CFEN and BCC (section 3.3.2),
        /// and all but RORF, ROSI and SECURITY only after <see cref="Reset"/>.
        /// </summary>
        public Mn63YResult WriteSystemArea(Mn63YSystemArea area) => TransferSystemArea(Mn63YCommand.Write, area);

        /// <summary>
        /// Stores CONFIG bytes, at 0x1B0 to 0x1DF or 0x1FE to 0x1FF, exactly as given. They hold CFEN and BCC, which only the
        /// vendor's Administrator's Manual describes. After <see cref="Reset"/>, <see cref="ReadRegister"/> shows a wrong BCC.
        /// </summary>
        public Mn63YResult WriteConfig(int address, byte[] data, int offset, int count) =>
            IsWithin(address, count, UserAreaSize, Mn63YSystemArea.Address) || IsWithin(address, count, Mn63YSystemArea.Address + Mn63YSystemArea.Size, MemorySize)
                ? Transfer(Mn63YCommand.Write, address, data, offset, count)
                : throw new ArgumentOutOfRangeException(nameof(address), "CONFIG is 0x1B0 to 0x1DF and 0x1FE to 0x1FF.");

        private static bool IsWithin(int start, int count, int first, int end) => start >= first && count >= 0 && count <= end - start;

        private Mn63YResult TransferSystemArea(Mn63YCommand command, Mn63YSystemArea area) =>
            Transfer(command, Mn63YSystemArea.Address, (area ?? throw new ArgumentNullException(nameof(area))).Bytes, 0, Mn63YSystemArea.Size);

        private Mn63YResult Transfer(Mn63YCommand command, int address, byte[] data, int offset, int count)
        {
            if (data == null || !IsWithin(offset, count, 0, data.Length))
            {
                throw new ArgumentException("The range lies outside the array.");
            }

            int longest = command == Mn63YCommand.Read ? LongestRead : LongestWrite;
            Mn63YResult result = Mn63YResult.Ok;
            for (int done = 0; done < count && result == Mn63YResult.Ok; done += longest)
            {
                result = Run(command, address + done, data, offset + done, count - done < longest ? count - done : longest);
            }

            return result;
        }

        private Mn63YResult TransferPiece(Mn63YCommand command, int address, byte[] data, int offset, int count)
        {
            byte[] frame = _link.Command;
            frame[1] = (byte)(address >> 8);
            frame[2] = (byte)address;
            frame[3] = (byte)count;
            if (command == Mn63YCommand.Write)
            {
                Array.Copy(data, offset, frame, HeaderLength, count);
                return _link.Run(command, HeaderLength + count, 1);
            }

            Mn63YResult result = _link.Run(command, HeaderLength, 1 + count);
            if (result == Mn63YResult.Ok)
            {
                Array.Copy(_link.Response, 1, data, offset, count);
            }

            return result;
        }
    }
}
