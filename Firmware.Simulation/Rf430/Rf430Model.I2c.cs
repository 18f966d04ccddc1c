using System;
using static Firmware.Simulation.Rf430.Rf430Map;

namespace Firmware.Simulation.Rf430
{
    // The shape of a transfer, BIP-8 and the address ranges (5.5, 5.6).
    internal sealed partial class Rf430Model
    {
        private const int FastestClock = 400_000;
        private const int AddressLength = 2;
        private const byte Noise = 0xDB;

        private readonly Alarm _afterStop;
        private byte[] _sent = new byte[0];
        private bool _inTransfer;
        private bool _wasRead;
        private long _lastStopAt;

        // The address and value of the latest write, if the host was told that it failed.
        private long _failedWrite = -1;

        // Reported at STOP, when it is known whether a fault is to blame.
        private string? _brokenRule;

        private int SentAddress => (_sent[0] << 8) | _sent[1];

        public bool Start(bool read, int clockHz)
        {
            if (!IsPowered || !_reset.Level || (!IsReady && !Readings.AcksBeforeReady))
            {
                return false;
            }

            if (!_inTransfer)
            {
                _inTransfer = true;
                _wasRead = false;
                _brokenRule = null;
                _sent = new byte[0];
                Require(clockHz <= FastestClock, "SCL above 400 kHz");

                // A host cannot see a line that fell between its look at it and its START.
                long blindTime = _world.Host.GpioCall + _world.Host.BusCall + (VirtualClock.Second / clockHz);
                bool seenLow = _afterStop.IsSet || (IsAskingForTime && _world.Clock.Now - _askingSince > blindTime);
                Require(_ready == null || !seenLow, "START while I2C_READY is low");
                DrivePins();
            }

            return true;
        }

        public void Write(byte[] data, int offset, int count)
        {
            _sent = new byte[count];
            Array.Copy(data, offset, _sent, 0, count);
        }

        public void Read(byte[] data, int offset, int count)
        {
            _wasRead = true;
            bool bip8 = Has(Control, Bip8);
            if (!Require(_sent.Length == AddressLength, "read without a two-byte address")
                || !Require(!bip8 || count == 3, "BIP-8 read is not 3 bytes")
                || !ReadMemory(SentAddress, data, offset, bip8 ? 2 : count))
            {
                for (int i = 0; i < count; i++)
                {
                    data[offset + i] = Noise;
                }

                return;
            }

            if (bip8)
            {
                data[offset + 2] = Parity(data, offset);
            }

            FeedWatchdog();
            _world.Trace?.Invoke(Part, "read" + Describe(SentAddress, data, offset, bip8 ? 2 : count));
        }

        public void Stop(bool cutShort)
        {
            if (!_inTransfer)
            {
                return;
            }

            bool isRepeat = false;
            if (!_wasRead)
            {
                long write = _sent.Length < 4 ? -1 : ((long)SentAddress << 16) + Word(_sent, AddressLength);
                isRepeat = write >= 0 && write == _failedWrite && SentAddress >= BufferSize;
                _failedWrite = _bus.LastFaultAt >= _lastStopAt ? write : -1;
                CompleteWrite();
            }

            // A host cannot know that a write which failed did reach the chip, so it may send it again.
            _isExcused |= cutShort || (isRepeat && _brokenRule != null);
            if (_brokenRule != null)
            {
                Violate(_brokenRule);
            }

            _inTransfer = false;
            _lastStopAt = _world.Clock.Now;
            if (Readings.WorkTakesTime)
            {
                _afterStop.SetAfter(100 * VirtualClock.Microsecond);
            }

            DrivePins();
        }

        private bool Require(bool kept, string rule)
        {
            Note(kept ? null : rule);
            return kept;
        }

        private void Note(string? brokenRule) => _brokenRule ??= brokenRule;

        private byte Parity(byte[] data, int offset) => (byte)(_sent[0] ^ _sent[1] ^ data[offset] ^ data[offset + 1]);

        private void CompleteWrite()
        {
            int count = _sent.Length - AddressLength;
            if (!Require(IsReady, "write before t_Ready") || !Require(count >= 2, "write of fewer than 2 data bytes"))
            {
                return;
            }

            if (Has(Control, Bip8))
            {
                if (!Require(count == 3 && _sent[4] == Parity(_sent, AddressLength), "bad BIP-8 write"))
                {
                    Raise(Bip8Error);
                    return;
                }

                count = 2;
            }

            _world.Trace?.Invoke(Part, "write" + Describe(SentAddress, _sent, AddressLength, count));
            WriteMemory(SentAddress, count);
            FeedWatchdog();
        }

        private void WriteMemory(int address, int count)
        {
            if (address + count <= BufferSize)
            {
                Require(_buffer.Write(address, _sent, AddressLength, count), "cached bytes overwritten");
            }
            else if (_testMode.IsEntered && address < FirstRegister)
            {
                Note(_testMode.Write(address, _sent, AddressLength, count));
                this[Control] = _testMode.IsEntered ? TestMode : 0;
            }
            else if (ReachesRegisters(address, count) && Require(((address | count) & 1) == 0, "write of half a register"))
            {
                for (int i = 0; i < count; i += 2)
                {
                    WriteRegister(address + i, Word(_sent, AddressLength + i));
                }
            }
        }

        private bool ReadMemory(int address, byte[] data, int offset, int count)
        {
            if (address + count <= BufferSize)
            {
                Array.Copy(_buffer.Memory, address, data, offset, count);
                return true;
            }

            if (!ReachesRegisters(address, count))
            {
                return false;
            }

            for (int i = 0; i < count; i++)
            {
                int at = address + i;
                data[offset + i] = (byte)(ReadRegister(at & ~1) >> (8 * (at & 1)));
            }

            return true;
        }

        // A burst that does not work breaks no rule, since trying one is a host's only way to find out.
        private bool ReachesRegisters(int address, int count) =>
            Require(address >= FirstRegister && address + count <= End, "access outside one range")
            && (!Readings.NoRegisterBursts || (address & 1) + count <= 2);
    }
}
