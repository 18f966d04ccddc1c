using System;
using Firmware.Core.Loop;
using Firmware.Drivers.Mn63Y;
using Firmware.Drivers.Ports;
using Firmware.Ndef.Bytes;

namespace Firmware.Core.StatusCard
{
    /// <summary>What readers reach through the tunnel: a page of live counters, and a page that is the mailbox and its reply.</summary>
    internal sealed class TunnelMap : ITunnelMemory
    {
        public const int MailboxAddress = 0x100;
        public const int PageSize = 0x100;

        private const byte MapVersion = 1;

        private readonly byte[] _pages = new byte[2 * PageSize];
        private readonly MainLoop _loop;
        private readonly IClock _clock;
        private readonly FirmwareStatus _status;
        private readonly History _history;
        private readonly long _startedAt;
        private int _requests;

        public TunnelMap(MainLoop loop, IClock clock, FirmwareStatus status, History history)
        {
            _loop = loop;
            _clock = clock;
            _status = status;
            _history = history;
            _startedAt = clock.Microseconds;
            _pages[0] = MapVersion;
        }

        public Mailbox Mailbox { get; } = new();

        public bool AllowsPlainAccess { get; set; } = true;

        /// <summary>Gets or sets the number of requests that were seen but not answered.</summary>
        public int Missed { get; set; }

        public void SetReply(byte[] reply)
        {
            Array.Clear(_pages, MailboxAddress, PageSize);
            reply.CopyTo(_pages, MailboxAddress);
            BigEndian.Write(_pages, 2, 2, reply.Length);
        }

        public bool Read(TunnelMode mode, int address, byte[] buffer, int offset, int count)
        {
            if (!Admit(mode) || address + count > _pages.Length)
            {
                return false;
            }

            if (address < MailboxAddress)
            {
                TakeCounters();
            }

            Array.Copy(_pages, address, buffer, offset, count);
            return true;
        }

        public bool Write(TunnelMode mode, int address, byte[] buffer, int offset, int count) =>
            Admit(mode) && address == MailboxAddress && Mailbox.Add(mode, buffer, offset, count);

        private bool Admit(TunnelMode mode)
        {
            _requests++;
            return AllowsPlainAccess || mode != TunnelMode.Plaintext;
        }

        private void TakeCounters()
        {
            BigEndian.Write(_pages, 0x04, 4, _history.Boots);
            BigEndian.Write(_pages, 0x08, 4, (int)((_clock.Microseconds - _startedAt) / 1_000_000));
            BigEndian.Write(_pages, 0x0C, 4, _status.FaultCount);
            BigEndian.Write(_pages, 0x10, 4, _loop.RequestsServed);
            BigEndian.Write(_pages, 0x14, 4, _requests);
            BigEndian.Write(_pages, 0x18, 4, Missed);
            BigEndian.Write(_pages, 0x1C, 4, Mailbox.Received);
        }
    }
}
