namespace Firmware.Simulation.Labels
{
    /// <summary>MICKEY version 1 as the SIC43NT runs it. Each 80-bit register is two halves of 40 bits, stage 0 lowest.</summary>
    internal sealed class MickeyKeystream
    {
        private const long Half = 0xFF_FFFF_FFFF;
        private const int Top = 39;

        private long _rLow;
        private long _rHigh;
        private long _sLow;
        private long _sHigh;

        /// <summary>Loads a 10-byte key and a 4-byte time stamp, each with its most significant byte first.</summary>
        public MickeyKeystream(byte[] key, byte[] timeStamp)
        {
            Absorb(timeStamp);
            Absorb(key);
            Absorb(new byte[10]);
        }

        public byte[] Next(int count)
        {
            byte[] stream = new byte[count];
            for (int i = 0; i < count * 8; i++)
            {
                stream[i / 8] |= (byte)(((_rLow ^ _sLow) & 1) << (7 - (i % 8)));
                Step(0, mix: 0);
            }

            return stream;
        }

        // All ones if the bit is set, else zero.
        private static long Spread(long value, int bit) => -((value >> bit) & 1);

        private void Absorb(byte[] number)
        {
            for (int i = 0; i < number.Length * 8; i++)
            {
                Step(Spread(number[number.Length - 1 - (i / 8)], i % 8), mix: -1);
            }
        }

        private void Step(long input, long mix)
        {
            long controlR = Spread(_sLow, 27) ^ Spread(_rHigh, 13);
            bool controlS = Spread(_sHigh, 13) != Spread(_rLow, 26);
            long feedbackR = Spread(_rHigh, Top) ^ input ^ (mix & Spread(_sHigh, 0));
            long feedbackS = Spread(_sHigh, Top) ^ input;

            _rHigh = (((_rHigh << 1) | (_rLow >> Top)) ^ (feedbackR & 0xD2A8415A0A) ^ (controlR & _rHigh)) & Half;
            _rLow = ((_rLow << 1) ^ (feedbackR & 0xAC1D5363D5) ^ (controlR & _rLow)) & Half;

            // Stages 0 and 79 have no product term.
            long productLow = (_sLow ^ 0x096AA97A30) & (((_sLow >> 1) | ((_sHigh & 1) << Top)) ^ 0x63DD629E9A) & (Half - 1);
            long productHigh = (_sHigh ^ 0x3FEA7942A8) & ((_sHigh >> 1) ^ 0x3DD7E3A21D) & (Half >> 1);
            _sHigh = (((_sHigh << 1) | (_sLow >> Top)) ^ productHigh ^ (feedbackS & (controlS ? 0xC52B4911B0 : 0x5802AF4A93))) & Half;
            _sLow = ((_sLow << 1) ^ productLow ^ (feedbackS & (controlS ? 0x634C8CB877 : 0x819FFA7FAF))) & Half;
        }
    }
}
