using System;

namespace Firmware.Simulation.Mn63Y
{
    /// <summary>Gives the address of a byte of an access.</summary>
    internal delegate int AddressMap(int index);

    internal delegate void AccessHandler(Mn63YAccess access);

    internal delegate void OutcomeHandler(Mn63YOutcome outcome, byte[] data);

    /// <summary>How a reader's access ends. Each RF protocol has its own codes for these.</summary>
    internal enum Mn63YOutcome
    {
        Done,
        NoHost,
        HostError,
        OutsideFeRam,
        Denied,
    }

    /// <summary>
    /// A reader's READ or WRITE, whichever protocol brought it. The cipher and the MAC are not published, so an encrypted
    /// access has the right shape and mode but carries its data in the clear: IV and MAC are ignored, and sent as zeros.
    /// </summary>
    internal sealed class Mn63YAccess
    {
        private const int IvLength = 16;
        private const int MacLength = 16;

        private readonly OutcomeHandler _ended;
        private readonly int _framedLength;

        /// <param name="mode">The three mode bits of Tables 4-6 and 4-21.</param>
        /// <param name="length">The number of bytes on air, IV and MAC included.</param>
        /// <param name="written">For a write, a frame that ends with those bytes.</param>
        public Mn63YAccess(int mode, int length, byte[]? written, AddressMap addressOf, OutcomeHandler ended)
        {
            Mode = mode;
            AddressOf = addressOf;
            IsWrite = written != null;
            _ended = ended;
            _framedLength = length;
            Data = new byte[IsEncrypted(mode) ? length - IvLength - MacLength : length];
            if (written != null)
            {
                Array.Copy(written, written.Length - length + DataStart, Data, 0, Data.Length);
            }
        }

        public int Mode { get; }

        public bool IsWrite { get; }

        public AddressMap AddressOf { get; }

        /// <summary>Gets the bytes written, or the room for the bytes read.</summary>
        public byte[] Data { get; }

        private int DataStart => IsEncrypted(Mode) ? IvLength : 0;

        public static bool IsReserved(int mode) => mode > 7 || (mode & 3) == 1;

        public static bool IsEncrypted(int mode) => (mode & 2) != 0;

        public static bool IsTunnel(int mode) => (mode & 4) != 0;

        /// <summary>Tells whether a length is whole blocks with room for data between IV and MAC, where the mode needs that.</summary>
        public static bool Fits(int mode, int length) => !IsEncrypted(mode) || (length % 16 == 0 && length > IvLength + MacLength);

        public void End(Mn63YOutcome outcome)
        {
            byte[] read = new byte[outcome == Mn63YOutcome.Done && !IsWrite ? _framedLength : 0];
            if (read.Length > 0)
            {
                Data.CopyTo(read, DataStart);
            }

            _ended(outcome, read);
        }
    }
}
