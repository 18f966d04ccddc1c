namespace Firmware.Simulation.Labels
{
    /// <summary>How long frames and the gap between them last. A coding without a tag model is timed as Type A.</summary>
    internal static class AirTiming
    {
        public static long Bits(AirProtocol protocol, int count) => AirFrame.Cycles(count * (protocol == AirProtocol.Iso15693 ? 512 : 128));

        public static long Command(AirProtocol protocol, AirFrame frame) =>
            Bits(protocol, protocol != AirProtocol.Iso15693 ? TypeABits(frame) : frame.BitCount == 0 ? 1 : frame.BitCount + 3);

        /// <summary>Returns the gap from a command to its answer: FDT in ISO 14443-3, t1 in ISO 15693-3.</summary>
        public static long FrameDelay(AirProtocol protocol) => AirFrame.Cycles(protocol == AirProtocol.Iso15693 ? 4352 : 1236);

        public static int AnswerStartBits(AirProtocol protocol) => protocol == AirProtocol.Iso15693 ? 4 : 1;

        public static long Answer(AirProtocol protocol, AirFrame frame) =>
            Bits(protocol, protocol == AirProtocol.Iso15693 ? frame.BitCount + 8 : TypeABits(frame));

        // A start bit, an end bit, and parity after each byte that the frame completes.
        private static int TypeABits(AirFrame frame) => 2 + frame.BitCount + ((frame.Alignment + frame.BitCount) / 8);
    }
}
