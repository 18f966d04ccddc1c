namespace Firmware.Simulation.Labels
{
    /// <summary>The 16-bit CRC of ISO 14443 and ISO 15693, which differ in preset and inversion.</summary>
    internal sealed class AirCrc
    {
        private readonly int _preset;
        private readonly bool _invert;

        public AirCrc(int preset, bool invert)
        {
            _preset = preset;
            _invert = invert;
        }

        public static AirCrc TypeA { get; } = new(0x6363, invert: false);

        public static AirCrc Iso15693 { get; } = new(0xFFFF, invert: true);

        public AirFrame Append(byte[] payload)
        {
            int crc = Compute(payload, payload.Length);
            byte[] data = new byte[payload.Length + 2];
            payload.CopyTo(data, 0);
            data[payload.Length] = (byte)crc;
            data[payload.Length + 1] = (byte)(crc >> 8);
            return new AirFrame(data);
        }

        public bool Matches(AirFrame frame)
        {
            int length = frame.Data.Length - 2;
            return length > 0 && frame.BitCount % 8 == 0 && Compute(frame.Data, length) == (frame.Data[length] | (frame.Data[length + 1] << 8));
        }

        private int Compute(byte[] data, int count)
        {
            int crc = _preset;
            for (int i = 0; i < count; i++)
            {
                int mixed = (data[i] ^ crc) & 0xFF;
                mixed = (mixed ^ (mixed << 4)) & 0xFF;
                crc = (crc >> 8) ^ (mixed << 8) ^ (mixed << 3) ^ (mixed >> 4);
            }

            return _invert ? crc ^ 0xFFFF : crc;
        }
    }
}
