using System;
using Firmware.Simulation.Rf;

namespace Firmware.Simulation.Mn63Y
{
    /// <summary>The chip's JIS X 6319-4 side (4.2): REQ, READ and WRITE. A malformed frame gets no response.</summary>
    internal sealed class Mn63YFelica
    {
        private const int Req = 0x00;
        private const int Read = 0x06;
        private const int Write = 0x08;
        private const int HeaderLength = 10;
        private const int BlockSize = Mn63YMemory.BlockSize;
        private const int WrongServiceCount = 0xA1;
        private const int WrongBlockCount = 0xA2;
        private const int ServicesDiffer = 0xA3;
        private const int WrongBlock = 0xA5;
        private const int Silence = -1;

        // Status flag 2 in the order of Mn63YOutcome (Table 4-8).
        private readonly byte[] _flags = { 0x00, 0x50, 0x51, WrongBlock, 0x60 };
        private readonly Mn63YMemory _memory;
        private readonly AccessHandler _serve;
        private RfLink? _link;
        private int _command;

        public Mn63YFelica(Mn63YMemory memory, AccessHandler serve)
        {
            _memory = memory;
            _serve = serve;
        }

        public void Receive(RfLink link, int kbps, byte[] frame)
        {
            if ((kbps != 212 && kbps != 424) || frame.Length < 6 || frame[0] != frame.Length)
            {
                return;
            }

            _link = link;
            _command = frame[1];
            if (_command == Req && frame.Length == 6)
            {
                Poll((frame[2] << 8) | frame[3], frame[4]);
            }
            else if ((_command == Read || _command == Write) && frame.Length > HeaderLength
                && Hex.Format(frame, 2, 8) == Hex.Format(NewResponse(0), 2, 8))
            {
                int error = Access(frame);
                if (error != Silence)
                {
                    Respond(error, new byte[0]);
                }
            }
        }

        private void Poll(int systemCode, int request)
        {
            int own = _memory.SystemCode;
            if (systemCode != 0xFFFF && systemCode != own && (systemCode != 0xAAFF || own >> 8 != 0xAA))
            {
                return;
            }

            bool hasData = request == 1 || request == 2;
            byte[] response = NewResponse(hasData ? 10 : 8);
            response[10] = response[11] = response[17] = 0xFF;
            _memory.CopyResponseTimes(response, 15);
            if (hasData)
            {
                response[18] = (byte)(request == 1 ? own >> 8 : 0x00);
                response[19] = (byte)(request == 1 ? own : 0x83);
            }

            _link!.Reply(response);
        }

        // Returns the error to send now. An access that gets under way responds at its end.
        private int Access(byte[] frame)
        {
            bool write = _command == Write;
            int services = frame[HeaderLength];
            int at = HeaderLength + 1 + (2 * services);
            if (services == 0 || services > (write ? 11 : 15))
            {
                return WrongServiceCount;
            }

            if (at >= frame.Length)
            {
                return Silence;
            }

            for (int i = HeaderLength + 3; i < at; i++)
            {
                if (frame[i] != frame[i - 2])
                {
                    return ServicesDiffer;
                }
            }

            int count = frame[at];
            return count == 0 || count > (!write ? 15 : services <= 8 ? 12 : 11) ? WrongBlockCount : AccessBlocks(frame, at + 1, count, write);
        }

        private int AccessBlocks(byte[] frame, int at, int count, bool write)
        {
            int listEnd = frame.Length - (write ? count * BlockSize : 0);
            byte[] blocks = new byte[count];
            int mode = 0;
            bool wrong = false;
            for (int i = 0; i < count; i++)
            {
                int size = at < listEnd && frame[at] < 0x80 ? 3 : 2;
                if (at + size > listEnd)
                {
                    return Silence;
                }

                int elementMode = size == 3 ? frame[at + 2] : 0;
                mode = i == 0 ? elementMode : mode;
                blocks[i] = frame[at + 1];

                // Only plain access to the FeRAM may skip about; the blocks that stand for IV and MAC are dummies (4.2.5.7).
                bool mustAscend = mode != 0 && !(Mn63YAccess.IsEncrypted(mode) && i >= count - 2);
                wrong |= (frame[at] & 0x70) != 0 || elementMode != mode || (mustAscend && blocks[i] != ((blocks[0] + i) & 0xFF));
                at += size;
            }

            if (at != listEnd)
            {
                return Silence;
            }

            if (wrong || Mn63YAccess.IsReserved(mode))
            {
                return WrongBlock;
            }

            if (!Mn63YAccess.Fits(mode, count * BlockSize))
            {
                return WrongBlockCount;
            }

            _serve(new Mn63YAccess(
                mode,
                count * BlockSize,
                write ? frame : null,
                index => (blocks[index / BlockSize] * BlockSize) + (index % BlockSize),
                (outcome, data) => Respond(_flags[(int)outcome], data)));
            return Silence;
        }

        private void Respond(int flag, byte[] data)
        {
            byte[] response = NewResponse(data.Length == 0 ? 2 : 3 + data.Length);
            response[10] = (byte)(flag == 0 ? 0x00 : 0xFF);
            response[11] = (byte)flag;
            if (data.Length > 0)
            {
                response[12] = (byte)(data.Length / BlockSize);
                Array.Copy(data, 0, response, 13, data.Length);
            }

            _link!.Reply(response);
        }

        private byte[] NewResponse(int bodyLength)
        {
            byte[] response = new byte[HeaderLength + bodyLength];
            response[0] = (byte)response.Length;
            response[1] = (byte)(_command + 1);
            _memory.CopyIdentifier(response, 2, 8);
            return response;
        }
    }
}
