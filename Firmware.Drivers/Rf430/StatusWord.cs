namespace Firmware.Drivers.Rf430
{
    /// <summary>SW1 and SW2 of ISO/IEC 7816-4. Cast any other value to send it.</summary>
    public enum StatusWord
    {
        /// <summary>9000.</summary>
        Success = 0x9000,

        /// <summary>6581: storage failed or is full.</summary>
        MemoryFailure = 0x6581,

        /// <summary>6700.</summary>
        WrongLength = 0x6700,

        /// <summary>6982: the file may not be read or written.</summary>
        SecurityStatusNotSatisfied = 0x6982,

        /// <summary>6985.</summary>
        ConditionsNotSatisfied = 0x6985,

        /// <summary>6986.</summary>
        NoFileSelected = 0x6986,

        /// <summary>6A80.</summary>
        WrongData = 0x6A80,

        /// <summary>6A82.</summary>
        FileNotFound = 0x6A82,

        /// <summary>6B00.</summary>
        WrongOffset = 0x6B00,
    }
}
