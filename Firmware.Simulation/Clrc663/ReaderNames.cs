namespace Firmware.Simulation.Clrc663
{
    /// <summary>The datasheet's names for the CLRC663's registers and commands, for the trace.</summary>
    internal static class ReaderNames
    {
        private const string Control = "Command HostCtrl FIFOControl WaterLevel FIFOLength FIFOData IRQ0 IRQ1 IRQ0En IRQ1En Error Status RxBitCtrl RxColl TControl";
        private const string Timer = "Control ReloadHi ReloadLo CounterValHi CounterValLo";
        private const string Radio = "DrvMode TxAmp DrvCon Txl TxCrcPreset RxCrcPreset TxDataNum TxModWidth TxSym10BurstLen TxWaitCtrl TxWaitLo FrameCon RxSofD RxCtrl RxWait RxThreshold Rcv RxAna";
        private const string Commands = "Idle LPCD LoadKey MFAuthent AckReq Receive Transmit Transceive WriteE2 WriteE2Page ReadE2 unknown LoadReg LoadProtocol LoadKeyE2 StoreKeyE2";

        public static string Register(int address) =>
            address < 0x0F ? Word(Control, address)
            : address < 0x28 ? "T" + ((address - 0x0F) / 5) + Word(Timer, (address - 0x0F) % 5)
            : address < 0x3A ? Word(Radio, address - 0x28)
            : address == 0x7F ? "Version"
            : Hex.Format(new[] { (byte)address });

        public static string Command(int code) => code < 0x10 ? Word(Commands, code) : code == 0x1C ? "ReadRNR" : code == 0x1F ? "SoftReset" : "unknown";

        private static string Word(string words, int index) => words.Split(' ')[index];
    }
}
