namespace Firmware.Simulation.Labels
{
    /// <summary>Frames as text for the trace. Passwords and keys are left out.</summary>
    internal static class AirTrace
    {
        public static string Command(AirProtocol protocol, AirFrame frame)
        {
            byte[] data = frame.Data;
            if (data.Length == 0)
            {
                return "EOF";
            }

            if (protocol != AirProtocol.TypeA)
            {
                return (data.Length > 1 && data[1] == 1 ? "INVENTORY " : string.Empty) + Hex.Format(data);
            }

            if (data.Length == 18)
            {
                return "COMPATIBLE_WRITE data";
            }

            string name = data[0] switch
            {
                0x26 => "REQA ",
                0x52 => "WUPA ",
                0x50 => "HLTA ",
                0x93 or 0x95 or 0x97 => data.Length == 9 ? "SELECT " : "ANTICOLLISION ",
                0x30 => "READ ",
                0xA2 => "WRITE ",
                0xA0 => "COMPATIBLE_WRITE ",
                0x1B => "PWD_AUTH ",
                0xAF => "READ_TAMPER ",
                _ => string.Empty,
            };
            bool secretPage = data[0] == 0xA2 && data.Length > 1 && data[1] >= 0x2B && data[1] <= 0x2F;
            return name + Hex.Format(data, 0, data[0] == 0x1B ? 1 : secretPage ? 2 : data.Length);
        }

        public static string Answer(AirFrame frame) =>
            (frame.BitCount != 4 ? string.Empty : frame.Data[0] == 0xA ? "ACK " : "NAK ")
            + Hex.Format(frame.Data)
            + (frame.CollisionAt == AirFrame.NoCollision ? string.Empty : " collision at bit " + frame.CollisionAt);
    }
}
