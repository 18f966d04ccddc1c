using System;
using Firmware.Drivers.Ports;
using Firmware.Drivers.Storage;

namespace Firmware.Drivers.Rf430
{
    /// <summary>
    /// The chip's I2C protocol (section 5.6). The first fault sticks and turns later calls into no-ops that read 0,
    /// so that a procedure reads as the datasheet's does and checks <see cref="Result"/> before it acts on a value.
    /// </summary>
    internal sealed class Rf430Link
    {
        /// <summary>The size of the chip's buffer.</summary>
        public const int BufferSize = 3000;

        /// <summary>Where the data starts in <see cref="Block"/>. The address goes in front, so that nothing is copied.</summary>
        public const int BlockOffset = 2;

        /// <summary>The most data that <see cref="Block"/> holds.</summary>
        public const int BlockCapacity = 255;

        private const int Attempts = 3;
        private const int ReadyPolls = 8;

        // The line is low for "several milliseconds" around a wait-time extension (section 5.10).
        private const int ReadyTimeoutMicroseconds = 25_000;

        private readonly II2cPort _bus;
        private readonly IInputPin? _ready;
        private readonly IClock _clock;

        // An address, a word, and its parity.
        private readonly byte[] _word = new byte[5];

        public Rf430Link(II2cPort bus, IInputPin? ready, IClock clock)
        {
            _bus = bus;
            _ready = ready;
            _clock = clock;
        }

        public byte[] Block { get; } = new byte[BlockOffset + BlockCapacity];

        public Rf430Result Result { get; set; }

        public bool IsOk => Result == Rf430Result.Ok;

        /// <summary>Gets or sets a value indicating whether the chip is in BIP-8 mode.</summary>
        public bool UsesBip8 { get; set; }

        public void Fail(Rf430Result fault) => Result = IsOk ? fault : Result;

        public int Read(Rf430Register register)
        {
            int attempts = 0;
            while (!TryReadWord((int)register) && MayRetry(++attempts))
            {
            }

            return IsOk ? LittleEndian.ReadUInt16(_word, 2) : 0;
        }

        public void Write(Rf430Register register, int value)
        {
            int attempts = 0;
            while (!TryWrite(register, value) && MayRetry(++attempts))
            {
            }
        }

        /// <summary>Makes one attempt, for a write that must not be repeated blindly. If it fails, it may still have arrived.</summary>
        public bool TryWrite(Rf430Register register, int value)
        {
            if (!TryWriteWord((int)register, value))
            {
                return false;
            }

            // The chip drops a word with bad parity and says so only in a flag. Control may be leaving the mode, or resetting.
            if (!UsesBip8 || register == Rf430Register.GeneralControl
                || (Read(Rf430Register.InterruptFlags) & (int)Rf430Interrupts.Bip8ErrorDetected) == 0)
            {
                return true;
            }

            TryWriteWord((int)Rf430Register.InterruptFlags, (int)Rf430Interrupts.Bip8ErrorDetected);
            return false;
        }

        /// <summary>Says whether another attempt may follow this many, and records the fault if not.</summary>
        public bool MayRetry(int attempts)
        {
            if (attempts >= Attempts)
            {
                Fail(Rf430Result.BusFault);
            }

            return IsOk;
        }

        /// <summary>Finds out whether the chip is in BIP-8 mode: if not, the byte after the version is not its parity.</summary>
        public void DetectBip8()
        {
            UsesBip8 = true;
            UsesBip8 = TryReadWord((int)Rf430Register.Version);
        }

        /// <summary>Reads the chip's memory into <see cref="Block"/>.</summary>
        public void ReadBlock(int address, int count)
        {
            for (int done = 0; done < count && IsOk;)
            {
                int piece = Smaller(count - done, UsesBip8 ? 2 : _bus.MaxTransferLength);
                if (UsesBip8)
                {
                    Read((Rf430Register)(address + done));
                    Array.Copy(_word, 2, Block, BlockOffset + done, piece);
                }
                else
                {
                    SetAddress(_word, 0, address + done);
                    int attempts = 0;
                    while (!(AwaitReady() && _bus.WriteRead(_word, 0, 2, Block, BlockOffset + done, piece) == BusStatus.Ok) && MayRetry(++attempts))
                    {
                    }
                }

                done += piece;
            }
        }

        /// <summary>Writes <see cref="Block"/>, which does not survive it, to the chip's memory.</summary>
        public void WriteBlock(int address, int count)
        {
            for (int done = 0; done < count && IsOk;)
            {
                int piece = Smaller(count - done, UsesBip8 ? 2 : _bus.MaxTransferLength - 2);
                if (piece == 1)
                {
                    WriteLoneByte(address + done, Block[BlockOffset + done]);
                }
                else if (UsesBip8)
                {
                    Write((Rf430Register)(address + done), LittleEndian.ReadUInt16(Block, BlockOffset + done));
                }
                else
                {
                    SetAddress(Block, done, address + done);
                    int attempts = 0;
                    while (!(AwaitReady() && _bus.Write(Block, done, 2 + piece) == BusStatus.Ok) && MayRetry(++attempts))
                    {
                    }
                }

                done += piece;
            }
        }

        private static int Smaller(int a, int b) => a < b ? a : b;

        private static void SetAddress(byte[] frame, int offset, int address)
        {
            frame[offset] = (byte)(address >> 8);
            frame[offset + 1] = (byte)address;
        }

        // The chip ignores a write of one byte (section 5.6). Pad it, or at the buffer's very end rewrite its neighbour.
        private void WriteLoneByte(int address, byte value)
        {
            if (address < BufferSize - 1)
            {
                Write((Rf430Register)address, value);
            }
            else
            {
                Rf430Register lastWord = (Rf430Register)(address - 1);
                Write(lastWord, (Read(lastWord) & 0xFF) | (value << 8));
            }
        }

        private bool TryReadWord(int address)
        {
            SetAddress(_word, 0, address);
            return AwaitReady()
                && _bus.WriteRead(_word, 0, 2, _word, 2, UsesBip8 ? 3 : 2) == BusStatus.Ok
                && (!UsesBip8 || _word[4] == Parity());
        }

        private bool TryWriteWord(int address, int value)
        {
            SetAddress(_word, 0, address);
            LittleEndian.WriteUInt16(_word, 2, value);
            _word[4] = Parity();
            return AwaitReady() && _bus.Write(_word, 0, UsesBip8 ? 5 : 4) == BusStatus.Ok;
        }

        private byte Parity() => (byte)(_word[0] ^ _word[1] ^ _word[2] ^ _word[3]);

        private bool AwaitReady()
        {
            if (!IsOk || _ready == null || _ready.IsHigh())
            {
                return IsOk;
            }

            // After a STOP the line is back in a moment, and a sleep can cost a whole tick: poll first.
            long giveUpAt = _clock.Microseconds + ReadyTimeoutMicroseconds;
            for (int polls = 1; !_ready.IsHigh(); polls++)
            {
                if (_clock.Microseconds > giveUpAt)
                {
                    Fail(Rf430Result.ReadyLineLow);
                    return false;
                }

                if (polls >= ReadyPolls)
                {
                    _clock.Sleep(1);
                }
            }

            return true;
        }
    }
}
