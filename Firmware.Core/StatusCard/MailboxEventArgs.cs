using System;
using Firmware.Drivers.Mn63Y;

namespace Firmware.Core.StatusCard
{
    /// <summary>Handles a message from the mailbox.</summary>
    public delegate void MailboxEventHandler(object sender, MailboxEventArgs e);

    /// <summary>What a reader wrote to the mailbox.</summary>
    public sealed class MailboxEventArgs : EventArgs
    {
        internal MailboxEventArgs(byte[] message, TunnelMode mode)
        {
            Message = message;
            Mode = mode;
        }

        /// <summary>Gets the 1 to 248 bytes, which the handler may keep. A FeliCa reader sends whole blocks of 16.</summary>
        public byte[] Message { get; }

        /// <summary>Gets how the message was protected on its way to the chip.</summary>
        public TunnelMode Mode { get; }
    }
}
