using System;

namespace Firmware.Ndef.Pairing
{
    /// <summary>How a Wi-Fi network encrypts its traffic.</summary>
    [Flags]
    public enum WifiEncryption
    {
        /// <summary>The credential does not say.</summary>
        None = 0,

        /// <summary>Not at all.</summary>
        Unencrypted = 0x01,

        /// <summary>With WEP.</summary>
        Wep = 0x02,

        /// <summary>With TKIP.</summary>
        Tkip = 0x04,

        /// <summary>With AES (CCMP).</summary>
        Aes = 0x08,
    }
}
