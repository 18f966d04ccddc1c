using Firmware.Simulation.Rf;

namespace Firmware.Simulation.Mn63Y
{
    /// <summary>The chip's ISO/IEC 14443 Type B side (4.3): where it departs from a standard card, and its three APDUs.</summary>
    internal sealed class Mn63YTypeB
    {
        private const int Success = 0x9000;
        private const int WrongLength = 0x6700;
        private const int WrongParameters = 0x6A86;
        private const int UnknownInstruction = 0x6D00;
        private const int UnknownClass = 0x6E00;
        private const int CcFile = 0xE103;
        private const int NdefFile = 0x0103;

        // In the order of Mn63YOutcome (Table 4-23).
        private readonly int[] _statusWords = { Success, 0x5000, 0x5100, WrongParameters, 0x6F00 };
        private readonly Mn63YMemory _memory;
        private readonly AccessHandler _serve;
        private readonly TypeBCard _card;
        private int _file;

        public Mn63YTypeB(World world, Mn63YMemory memory, AccessHandler serve)
        {
            _memory = memory;
            _serve = serve;
            _card = new TypeBCard(world, Execute) { Mbli = 1 };
        }

        /// <summary>Returns to the idle state, with the parameters now in force. Null is no field.</summary>
        public void Reset(RfLink? link)
        {
            _file = 0;
            _card.Afi = _memory.Afi;
            _card.ProtocolInfo = new byte[] { 0x91, 0x81, (byte)(_memory.Fwi << 4) };
            _memory.CopyIdentifier(_card.Pupi, 0, 4);
            _card.FieldOff();
            if (link != null)
            {
                _card.FieldOn(link);
            }
        }

        public void Receive(int kbps, byte[] frame)
        {
            if (!_card.IsActive)
            {
                _file = 0;
                if (frame.Length == 3 && frame[0] == 0x05)
                {
                    // The chip always takes the first slot, and also matches an AFI by its low half (Table 4-20).
                    frame = new byte[] { 0x05, (byte)(frame[1] == (_memory.Afi & 0x0F) ? 0 : frame[1]), (byte)(frame[2] & 0x08) };
                }
                else if (frame.Length >= 9 && frame[0] == 0x1D && !IsSupportedAttrib(frame))
                {
                    return;
                }
            }

            _card.Receive(RfTechnology.TypeB, kbps, frame);
        }

        // One rate of 106 or 212 kbit/s both ways, frames of 64 to 256 bytes, and no CID (4.3.9.2).
        private static bool IsSupportedAttrib(byte[] frame)
        {
            int rates = frame[6] >> 4;
            int frameSize = frame[6] & 0x0F;
            return (rates == 0 || rates == 5) && frameSize >= 5 && frameSize <= 8 && frame[7] == 1 && (frame[8] & 0x0F) == 0;
        }

        private void Execute(byte[] apdu)
        {
            int status = apdu[0] != 0 ? UnknownClass
                : apdu.Length < 5 ? WrongLength
                : apdu[1] == 0xA4 ? Select(apdu)
                : apdu[1] == 0xB0 || apdu[1] == 0xD6 ? Access(apdu)
                : UnknownInstruction;
            if (status != 0)
            {
                Answer(status, new byte[0]);
            }
        }

        private int Select(byte[] apdu)
        {
            int kind = (apdu[2] << 8) | apdu[3];
            if (kind == 0x0400)
            {
                if (apdu.Length != 13 || apdu[4] != 7 || apdu[12] != 0)
                {
                    return WrongLength;
                }

                _file = 0;
                return Hex.Format(apdu, 5, 7) == "D2760000850101" ? Success : WrongParameters;
            }

            if (kind != 0x000C && kind != 0x020C)
            {
                return WrongParameters;
            }

            if (apdu.Length != 7 || apdu[4] != 2)
            {
                return WrongLength;
            }

            _file = kind == 0x000C ? (apdu[5] << 8) | apdu[6] : 0;
            return Success;
        }

        // Returns 0 once the access is under way: its end sends the answer.
        private int Access(byte[] apdu)
        {
            bool write = apdu[1] == 0xD6;
            int mode = apdu[2] >> 4;
            int start = ((apdu[2] & 0x0F) << 8) | apdu[3];
            int length = apdu[4];
            if (Mn63YAccess.IsReserved(mode) || (Mn63YAccess.IsEncrypted(mode) && start % Mn63YMemory.BlockSize != 0))
            {
                return WrongParameters;
            }

            if (length == 0 || length > (write ? 248 : 251) || apdu.Length != (write ? 5 + length : 5) || !Mn63YAccess.Fits(mode, length))
            {
                return WrongLength;
            }

            _serve(new Mn63YAccess(
                mode,
                length,
                write ? apdu : null,
                index => Mn63YAccess.IsTunnel(mode) ? start + index : Physical(start + index),
                (outcome, data) => Answer(_statusWords[(int)outcome], data)));
            return 0;
        }

        // NLEN is the low half of the Type 3 length, so that both types share one message (4.3.10).
        private int Physical(int offset) =>
            _file == CcFile ? 0x180 + offset
            : _file != NdefFile ? offset
            : offset < 2 ? 0x0C + offset
            : 0x10 + offset - 2;

        private void Answer(int status, byte[] data)
        {
            byte[] response = new byte[data.Length + 2];
            data.CopyTo(response, 0);
            response[data.Length] = (byte)(status >> 8);
            response[data.Length + 1] = (byte)status;
            _card.Answer(response);
        }
    }
}
