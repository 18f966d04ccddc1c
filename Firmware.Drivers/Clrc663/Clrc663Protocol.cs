namespace Firmware.Drivers.Clrc663
{
    /// <summary>The numbers that LoadProtocol takes (datasheet tables 47 and 48).</summary>
    public enum Clrc663Protocol
    {
        /// <summary>Type A at 106 kbit/s.</summary>
        Iso14443A106 = 0x00,

        /// <summary>Type A at 212 kbit/s.</summary>
        Iso14443A212 = 0x01,

        /// <summary>Type A at 424 kbit/s.</summary>
        Iso14443A424 = 0x02,

        /// <summary>Type A at 848 kbit/s.</summary>
        Iso14443A848 = 0x03,

        /// <summary>Type B at 106 kbit/s.</summary>
        Iso14443B106 = 0x04,

        /// <summary>Type B at 212 kbit/s.</summary>
        Iso14443B212 = 0x05,

        /// <summary>Type B at 424 kbit/s.</summary>
        Iso14443B424 = 0x06,

        /// <summary>Type B at 848 kbit/s.</summary>
        Iso14443B848 = 0x07,

        /// <summary>FeliCa at 212 kbit/s.</summary>
        Felica212 = 0x08,

        /// <summary>FeliCa at 424 kbit/s.</summary>
        Felica424 = 0x09,

        /// <summary>ISO 15693, 1 of 4, one subcarrier, 26 kbit/s.</summary>
        Iso15693 = 0x0A,

        /// <summary>ISO 15693, 1 of 4, one subcarrier, answers at 53 kbit/s.</summary>
        Iso15693Fast = 0x0B,

        /// <summary>ISO 15693, 1 of 256, two subcarriers.</summary>
        Iso15693TwoSubcarriers = 0x0C,
    }
}
