namespace Firmware.Simulation.Rf430
{
    /// <summary>The address map (5.5) and the register bits (5.11).</summary>
    internal static class Rf430Map
    {
        public const int BufferSize = 3000;

        public const int FirstRegister = 0xFFDA;
        public const int CustomStatusWord = 0xFFDA;
        public const int Swtx = 0xFFDE;
        public const int TestKey = 0xFFE0;
        public const int Unused = 0xFFE2;
        public const int BufferStart = 0xFFE4;
        public const int FileOffset = 0xFFE6;
        public const int BlockLength = 0xFFE8;
        public const int HostResponse = 0xFFEA;
        public const int FileId = 0xFFEC;
        public const int Version = 0xFFEE;
        public const int Watchdog = 0xFFF0;
        public const int CrcStart = 0xFFF2;
        public const int CrcLength = 0xFFF4;
        public const int CrcResult = 0xFFF6;
        public const int Flags = 0xFFF8;
        public const int InterruptEnable = 0xFFFA;
        public const int Status = 0xFFFC;
        public const int Control = 0xFFFE;
        public const int End = 0x10000;

        // Control
        public const int SoftwareReset = 0x0001;
        public const int EnableRf = 0x0002;
        public const int EnableInt = 0x0004;
        public const int IntoHigh = 0x0008;
        public const int IntoDrive = 0x0010;
        public const int Bip8 = 0x0020;
        public const int StandbyEnable = 0x0040;
        public const int TestMode = 0x0080;
        public const int AutoAck = 0x0100;

        // Status
        public const int DeviceReady = 0x0001;
        public const int CrcActive = 0x0002;
        public const int RfBusy = 0x0004;
        public const int SelectCommand = 0x0010;
        public const int ReadCommand = 0x0020;
        public const int UpdateCommand = 0x0030;

        // Flags and Interrupt Enable
        public const int CrcCompleted = 0x0008;
        public const int Bip8Error = 0x0010;
        public const int Type4Request = 0x0020;
        public const int FieldRemoved = 0x0040;
        public const int GenericError = 0x0080;
        public const int ReadPrefetch = 0x0100;

        // Host Response
        public const int Serviced = 0x0001;
        public const int FileExists = 0x0002;
        public const int UseCustomStatusWord = 0x0004;
        public const int ExtraData = 0x0008;

        // Watchdog
        public const int WatchdogEnable = 0x0001;

        private const string RegisterNames =
            "CustomSW FFDC SWTX TestKey FFE2 BufferStart FileOffset BlockLength HostResponse FileId " +
            "Version Watchdog CrcStart CrcLength CrcResult Flags IntEnable Status Control";

        public static string Name(int address) =>
            address >= FirstRegister ? RegisterNames.Split(' ')[(address - FirstRegister) / 2]
            : address < BufferSize ? "Buffer[" + address + "]"
            : address.ToString("X4");

        /// <summary>Describes an access for the trace: registers by name and value, memory by its length.</summary>
        public static string Describe(int address, byte[] data, int offset, int count)
        {
            if (address < FirstRegister || address + count > End || ((address | count) & 1) != 0)
            {
                return " " + Name(address) + ", " + count + " bytes";
            }

            string text = string.Empty;
            for (int i = 0; i < count; i += 2)
            {
                text += " " + Name(address + i) + "=" + Word(data, offset + i).ToString("X4");
            }

            return text;
        }

        public static int Word(byte[] data, int offset) => data[offset] | (data[offset + 1] << 8);

        /// <summary>Returns the bits of a register that must be written with 0.</summary>
        public static int ReservedBits(int register) =>
            register == Control ? 0xFE00
            : register == Flags || register == InterruptEnable ? 0xFE07
            : register == Watchdog || register == HostResponse ? 0xFFF0
            : register == Swtx ? 0xFF00
            : 0;
    }
}
