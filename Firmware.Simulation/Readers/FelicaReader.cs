using System;
using Firmware.Simulation.Rf;

namespace Firmware.Simulation.Readers
{
    /// <summary>
    /// A JIS X 6319-4 (FeliCa) reader without encryption. It runs on alarms, does one thing at a time and never retries;
    /// a handler may begin the next. A tag can be in one field only, so switch this one off before another reader comes.
    /// </summary>
    internal sealed class FelicaReader
    {
        public const int AnySystem = 0xFFFF;
        public const int NdefSystem = 0x12FC;
        public const int BlockSize = 16;

        /// <summary>The <see cref="Status"/> of a command that got no valid response.</summary>
        public const int NoResponse = -1;

        /// <summary>Modes, which the MN63Y1208 takes from the third byte of a block element.</summary>
        public const int Memory = 0, Tunnel = 4, TunnelPrivateKey = 6, TunnelFamilyKey = 7;

        private const int HeaderLength = 10;
        private const int MostBlocks = 15;

        // 256 x 16 carrier cycles. Polling waits 8 of these and then 4 for its one time slot.
        private const long TimeUnit = 4096 * VirtualClock.Second / 13_560_000;

        private readonly World _world;
        private readonly RfLink _link;
        private readonly Alarm _silence;
        private AnswerHandler? _done;
        private byte[]? _result;
        private long _commandEndedAt;
        private int _responseCode;

        public FelicaReader(World world, IRfTag tag)
        {
            _world = world;
            _link = new RfLink(world, tag) { Heard = Hear };
            _silence = world.Clock.CreateAlarm(OnSilence);
        }

        /// <summary>Gets or sets the bit rate: 212 or 424.</summary>
        public int Kbps { get; set; } = 212;

        public byte[] Idm { get; } = new byte[8];

        public byte[] Pmm { get; } = new byte[8];

        public bool IsBusy => _done != null;

        /// <summary>Gets the two status flags of the last command, 0 for success, or <see cref="NoResponse"/>.</summary>
        public int Status { get; private set; }

        /// <summary>Gets how often the tag let its response time pass.</summary>
        public int Timeouts { get; private set; }

        /// <summary>Gets or sets the longest time from the end of a command to the start of its response.</summary>
        public long SlowestAnswer { get; set; }

        /// <summary>Switches the field on if need be, and looks for a tag. The answer is the whole response.</summary>
        public void BeginPoll(int systemCode, AnswerHandler done) =>
            Send(new byte[] { 6, 0x00, (byte)(systemCode >> 8), (byte)systemCode, 1, 0 }, 12 * TimeUnit, response =>
            {
                bool found = response != null && response.Length >= HeaderLength + 8;
                if (found)
                {
                    Array.Copy(response!, 2, Idm, 0, 8);
                    Array.Copy(response!, HeaderLength, Pmm, 0, 8);
                    Status = 0;
                }

                done(found ? response : null);
            });

        /// <summary>Reads consecutive blocks. The answer is their data, or null with the cause in <see cref="Status"/>.</summary>
        public void BeginRead(int mode, int firstBlock, int count, AnswerHandler done) => Access(mode, firstBlock, count, null, done);

        /// <summary>Writes whole blocks. The answer is empty, or null with the cause in <see cref="Status"/>.</summary>
        public void BeginWrite(int mode, int firstBlock, byte[] data, AnswerHandler done) => Access(mode, firstBlock, data.Length / BlockSize, data, done);

        /// <summary>Reads the message of a polled Type 3 tag. The answer is null unless its attribute block is sound and no write is under way.</summary>
        public void BeginReadNdef(AnswerHandler done) => BeginRead(Memory, 0, 1, attributes =>
        {
            int length = attributes == null ? -1 : MessageLength(attributes);
            if (length < 0)
            {
                done(null);
            }
            else
            {
                ReadMessage(new byte[length], 0, attributes![1] < MostBlocks ? attributes[1] : MostBlocks, done);
            }
        });

        public bool Poll(int systemCode = AnySystem)
        {
            BeginPoll(systemCode, Keep);
            return Wait() != null;
        }

        public byte[]? Read(int mode, int firstBlock, int count)
        {
            BeginRead(mode, firstBlock, count, Keep);
            return Wait();
        }

        public bool Write(int mode, int firstBlock, byte[] data)
        {
            BeginWrite(mode, firstBlock, data, Keep);
            return Wait() != null;
        }

        public byte[]? ReadNdef()
        {
            BeginReadNdef(Keep);
            return Wait();
        }

        /// <summary>Switches the field off, which fails the command under way.</summary>
        public void FieldOff()
        {
            _link.SetField(false);
            Finish(null);
        }

        // NFC Forum Type 3: version, Nbr, Nbw, Nmaxb, 4 unused, WriteF, RW flag, Ln, checksum.
        private static int MessageLength(byte[] attributes)
        {
            int sum = 0;
            for (int i = 0; i < 14; i++)
            {
                sum += attributes[i];
            }

            int length = (attributes[11] << 16) | (attributes[12] << 8) | attributes[13];
            return sum == ((attributes[14] << 8) | attributes[15]) && attributes[0] >> 4 == 1 && attributes[1] > 0 && attributes[9] == 0
                && length <= ((attributes[3] << 8) | attributes[4]) * BlockSize ? length : -1;
        }

        private void ReadMessage(byte[] message, int offset, int blocksAtOnce, AnswerHandler done)
        {
            int left = message.Length - offset;
            int count = left < blocksAtOnce * BlockSize ? left : blocksAtOnce * BlockSize;
            if (count == 0)
            {
                done(message);
                return;
            }

            BeginRead(Memory, 1 + (offset / BlockSize), (count + BlockSize - 1) / BlockSize, data =>
            {
                if (data == null)
                {
                    done(null);
                    return;
                }

                Array.Copy(data, 0, message, offset, count);
                ReadMessage(message, offset + count, blocksAtOnce, done);
            });
        }

        private void Access(int mode, int firstBlock, int count, byte[]? written, AnswerHandler done)
        {
            bool write = written != null;
            int elementLength = mode == Memory ? 2 : 3;
            int length = HeaderLength + 4 + (count * elementLength) + (write ? written!.Length : 0);
            if (length > 255 || (write && written!.Length % BlockSize != 0))
            {
                throw new ArgumentException("Not whole blocks that fit a frame.");
            }

            // One service, that of an NDEF tag: 0009 to write, 000B to read.
            byte[] frame = new byte[length];
            frame[0] = (byte)length;
            frame[1] = (byte)(write ? 0x08 : 0x06);
            Idm.CopyTo(frame, 2);
            frame[10] = 1;
            frame[11] = (byte)(write ? 0x09 : 0x0B);
            frame[13] = (byte)count;
            int at = HeaderLength + 4;
            for (int i = 0; i < count; i++, at += elementLength)
            {
                frame[at + elementLength - 1] = (byte)mode;
                frame[at] = (byte)(mode == Memory ? 0x80 : 0x00);
                frame[at + 1] = (byte)(firstBlock + i);
            }

            written?.CopyTo(frame, at);
            int time = Pmm[write ? 6 : 5];
            long wait = (TimeUnit * (((((time >> 3) & 7) + 1) * count) + (time & 7) + 1)) << (2 * (time >> 6));
            Send(frame, wait, response => done(DataIn(response, write ? 0 : count * BlockSize)));
        }

        private byte[]? DataIn(byte[]? response, int length)
        {
            if (response == null || response.Length < HeaderLength + 2)
            {
                return null;
            }

            int flags = (response[10] << 8) | response[11];
            Status = flags != 0 || response.Length == HeaderLength + (length == 0 ? 2 : 3 + length) ? flags : NoResponse;
            if (Status != 0)
            {
                return null;
            }

            byte[] data = new byte[length];
            if (length > 0)
            {
                Array.Copy(response, HeaderLength + 3, data, 0, length);
            }

            return data;
        }

        private void Send(byte[] frame, long wait, AnswerHandler done)
        {
            if (IsBusy)
            {
                throw new InvalidOperationException("The reader is busy.");
            }

            _done = done;
            Status = NoResponse;
            _responseCode = frame[1] + 1;
            _link.SetField(true);
            _commandEndedAt = _link.Send(RfTechnology.Felica, Kbps, frame);
            _silence.SetAt(_commandEndedAt + wait);
        }

        private void Hear(byte[] frame)
        {
            if (IsBusy)
            {
                long took = _link.ReplyBeganAt - _commandEndedAt;
                SlowestAnswer = took > SlowestAnswer ? took : SlowestAnswer;
                Finish(frame.Length > 1 && frame[0] == frame.Length && frame[1] == _responseCode ? frame : null);
            }
        }

        // The response time ends where the tag's frame begins.
        private void OnSilence()
        {
            if (!_link.IsReplying)
            {
                Timeouts++;
                Finish(null);
            }
        }

        private void Finish(byte[]? response)
        {
            AnswerHandler? done = _done;
            _done = null;
            _silence.Cancel();
            done?.Invoke(response);
        }

        private void Keep(byte[]? answer) => _result = answer;

        private byte[]? Wait()
        {
            _world.RunUntil(() => !IsBusy, IsoDepReader.LongestOperation);
            return _result;
        }
    }
}
