using System;

namespace Firmware.Simulation.Readers
{
    // ISO 14443-3: the field, REQB and ATTRIB.
    internal sealed partial class IsoDepReader
    {
        // A tag gets this long to reset without a field, and again to start in one.
        private const long GuardTime = 5100 * VirtualClock.Microsecond;
        private const long PollPeriod = 20 * VirtualClock.Millisecond;
        private const int MostPolls = 25;

        // 4,096 carrier cycles, the frame waiting time at FWI 0.
        private const long WaitUnit = 302_065;
        private const int LargestFrameCode = 8;

        private long _fieldOffAt = -GuardTime;
        private bool _isHalted;
        private int _frameSize;

        /// <summary>Gets the bit rate in use.</summary>
        public int Kbps { get; private set; } = 106;

        /// <summary>Gets the frame waiting time that the tag asked for in its ATQB.</summary>
        public long FrameWaitingTime { get; private set; }

        /// <summary>Gets the ATQB of the latest activation.</summary>
        public byte[]? Atqb { get; private set; }

        /// <summary>Gets the maximum buffer length index from the latest answer to ATTRIB.</summary>
        public int Mbli { get; private set; }

        private void StartActivation()
        {
            IsActive = false;
            Error = null;
            Kbps = 106;
            if (IsFieldOn)
            {
                Poll();
            }
            else
            {
                Expect(_fieldOffAt + GuardTime, null, SwitchFieldOn);
            }
        }

        private void SwitchFieldOn()
        {
            _isHalted = false;
            _link.SetField(true);
            Expect(_world.Clock.Now + GuardTime, null, Poll);
        }

        private void Poll()
        {
            if (_attempts++ == MostPolls)
            {
                Fail("no tag answers");
                return;
            }

            // Only WUPB wakes a tag that was deselected.
            Send(new byte[] { 0x05, 0x00, (byte)(_isHalted ? 0x08 : 0x00) }, PollPeriod, OnAtqb, Poll);
        }

        private void OnAtqb(byte[] atqb)
        {
            if (atqb.Length < 12 || atqb[0] != 0x50 || (atqb[10] & 1) == 0)
            {
                Fail("not an ISO-DEP ATQB");
                return;
            }

            // Each rate above 106 has a bit for either direction.
            int rate = 3;
            while (rate > 0 && (106 << rate > MaxKbps || (~atqb[9] & (0x11 << (rate - 1))) != 0))
            {
                rate--;
            }

            int size = atqb[10] >> 4;
            _frameSize = size < 5 ? 16 + (8 * size) : size < LargestFrameCode ? 32 * (size - 3) : 256;
            int fwi = atqb[11] >> 4;
            FrameWaitingTime = WaitUnit << (fwi == 15 ? 4 : fwi);

            byte[] attrib = { 0x1D, 0, 0, 0, 0, 0x00, (byte)((rate * 0x50) | LargestFrameCode), 0x01, 0x00 };
            Array.Copy(atqb, 1, attrib, 1, 4);
            Send(attrib, FrameWaitingTime + Grace, answer => OnSelected(atqb, answer, 106 << rate), Poll);
        }

        private void OnSelected(byte[] atqb, byte[] answer, int kbps)
        {
            Atqb = atqb;
            Mbli = answer.Length == 0 ? 0 : answer[0] >> 4;
            Kbps = kbps;
            IsActive = true;
            _blockNumber = 0;
            Finish(atqb);
        }
    }
}
