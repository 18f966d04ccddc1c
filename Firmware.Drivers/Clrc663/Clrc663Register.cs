namespace Firmware.Drivers.Clrc663
{
    /// <summary>Register addresses (datasheet 9).</summary>
    public enum Clrc663Register
    {
        /// <summary>The running command, standby and modem off.</summary>
        Command = 0x00,

        /// <summary>Control of the host and SAM buses.</summary>
        HostCtrl = 0x01,

        /// <summary>The FIFO's size, alerts and flush.</summary>
        FifoControl = 0x02,

        /// <summary>The fill at which the FIFO raises its alerts.</summary>
        WaterLevel = 0x03,

        /// <summary>The bytes in the FIFO.</summary>
        FifoLength = 0x04,

        /// <summary>The FIFO's data port.</summary>
        FifoData = 0x05,

        /// <summary>Interrupt flags of the FIFO, transmitter and receiver.</summary>
        Irq0 = 0x06,

        /// <summary>Interrupt flags of the timers and card detection.</summary>
        Irq1 = 0x07,

        /// <summary>Enables for IRQ0, and the pin's polarity.</summary>
        Irq0En = 0x08,

        /// <summary>Enables for IRQ1, and the pin's driver.</summary>
        Irq1En = 0x09,

        /// <summary>See <see cref="Clrc663Errors"/>.</summary>
        Error = 0x0A,

        /// <summary>The state of the transmitter and receiver.</summary>
        Status = 0x0B,

        /// <summary>The alignment and last bits of a received frame.</summary>
        RxBitCtrl = 0x0C,

        /// <summary>The position of the first collision.</summary>
        RxColl = 0x0D,

        /// <summary>Starts and stops timers 0 to 3.</summary>
        TControl = 0x0E,

        /// <summary>Timer 0's mode and clock. Its reload value and count follow, high byte first, as do those of the other timers.</summary>
        T0Control = 0x0F,

        /// <summary>Timer 1's mode and clock.</summary>
        T1Control = 0x14,

        /// <summary>Timer 2's mode and clock.</summary>
        T2Control = 0x19,

        /// <summary>Timer 3's mode and clock.</summary>
        T3Control = 0x1E,

        /// <summary>Timer 4's mode and clock.</summary>
        T4Control = 0x23,

        /// <summary>The antenna drivers; bit 3 is the field.</summary>
        DrvMode = 0x28,

        /// <summary>The carrier and residual carrier.</summary>
        TxAmp = 0x29,

        /// <summary>The drivers' source and overshoot.</summary>
        DrvCon = 0x2A,

        /// <summary>The drivers' load trim.</summary>
        TxI = 0x2B,

        /// <summary>The CRC of sent frames.</summary>
        TxCrcPreset = 0x2C,

        /// <summary>The CRC of received frames.</summary>
        RxCrcPreset = 0x2D,

        /// <summary>The bits in the last byte sent.</summary>
        TxDataNum = 0x2E,

        /// <summary>The length of a pause.</summary>
        TxModWidth = 0x2F,

        /// <summary>The burst lengths of symbols 0 and 1.</summary>
        TxSym10BurstLen = 0x30,

        /// <summary>The guard time before sending, and stop bits.</summary>
        TxWaitCtrl = 0x31,

        /// <summary>The low byte of that guard time.</summary>
        TxWaitLo = 0x32,

        /// <summary>Parity, and the start and stop symbols.</summary>
        FrameCon = 0x33,

        /// <summary>Detection of the start of frame and subcarrier.</summary>
        RxSofD = 0x34,

        /// <summary>The receiver's rate and framing.</summary>
        RxCtrl = 0x35,

        /// <summary>The time for which the receiver is deaf after sending.</summary>
        RxWait = 0x36,

        /// <summary>The receiver's minimum levels.</summary>
        RxThreshold = 0x37,

        /// <summary>The receiver's input and collision level.</summary>
        Rcv = 0x38,

        /// <summary>The receiver's gain and high-pass filter.</summary>
        RxAna = 0x39,

        /// <summary>0x18 on a CLRC66301 or 02, 0x1A on a CLRC66303.</summary>
        Version = 0x7F,
    }
}
