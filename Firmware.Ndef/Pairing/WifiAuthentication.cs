using System;

namespace Firmware.Ndef.Pairing
{
    /// <summary>How a Wi-Fi network admits a device.</summary>
    [Flags]
    public enum WifiAuthentication
    {
        /// <summary>The credential does not say.</summary>
        None = 0,

        /// <summary>Without a key, or with a WEP key.</summary>
        Open = 0x01,

        /// <summary>WPA with a passphrase.</summary>
        WpaPersonal = 0x02,

        /// <summary>WEP with a shared key.</summary>
        Shared = 0x04,

        /// <summary>WPA with 802.1X.</summary>
        WpaEnterprise = 0x08,

        /// <summary>WPA2 with 802.1X.</summary>
        Wpa2Enterprise = 0x10,

        /// <summary>WPA2 with a passphrase.</summary>
        Wpa2Personal = 0x20,
    }
}
