using System;
using Firmware.Drivers.Ports;

namespace Firmware.Core.StatusCard
{
    /// <summary>The application's side of the MN63Y1208: a line on the status card, and a mailbox that readers reach through the tunnel.</summary>
    /// <remarks>
    /// Any thread may call it. The event is raised on the loop's thread, between requests, so a handler that takes more
    /// than a few milliseconds makes the reader's next request time out.
    /// </remarks>
    public sealed class Card
    {
        /// <summary>The most bytes in a reply.</summary>
        public const int MaxReplyLength = TunnelMap.PageSize;

        private readonly TunnelMap _tunnel;
        private readonly History _history;
        private readonly FirmwareStatus _status;
        private readonly object _gate;
        private readonly IWakeSignal _wake;

        internal Card(TunnelMap tunnel, History history, FirmwareStatus status, object gate, IWakeSignal wake)
        {
            _tunnel = tunnel;
            _history = history;
            _status = status;
            _gate = gate;
            _wake = wake;
        }

        /// <summary>A reader has written to the mailbox. One that missed the confirmation may send the same message again.</summary>
        public event MailboxEventHandler? MessageReceived;

        /// <summary>Gets the number of this boot, from 1. It is 0 until storage or the card has been read.</summary>
        public int BootCount => _history.Boots;

        /// <summary>
        /// Gets or sets a value indicating whether readers may use the tunnel without encryption, as at first they may.
        /// A chip on factory defaults has no keys, so there false closes the tunnel. The card itself stays readable.
        /// </summary>
        public bool AllowsPlainAccess
        {
            get => _tunnel.AllowsPlainAccess;
            set => _tunnel.AllowsPlainAccess = value;
        }

        /// <summary>Gets or sets the card's last line, or null for none. A long one is cut. It stays until the next boot.</summary>
        public string? Note
        {
            get => _status.Note;
            set
            {
                lock (_gate)
                {
                    _status.SetNote(value);
                }

                _wake.Set();
            }
        }

        /// <summary>Sets what a reader gets when it reads the mailbox. The bytes are copied, and zeros follow them.</summary>
        public void SetReply(byte[] reply)
        {
            if (reply == null || reply.Length > MaxReplyLength)
            {
                throw new ArgumentException("A reply is an array of up to 256 bytes.");
            }

            lock (_gate)
            {
                _tunnel.SetReply(reply);
            }
        }

        internal void Deliver(MailboxEventArgs message) => MessageReceived?.Invoke(this, message);
    }
}
