namespace Firmware.Ndef.Pairing
{
    /// <summary>The roles that a Bluetooth LE device can take in a connection.</summary>
    public enum BluetoothLeRole
    {
        /// <summary>The record does not say.</summary>
        None = -1,

        /// <summary>Peripheral only.</summary>
        Peripheral = 0,

        /// <summary>Central only.</summary>
        Central = 1,

        /// <summary>Both, and rather peripheral.</summary>
        PeripheralPreferred = 2,

        /// <summary>Both, and rather central.</summary>
        CentralPreferred = 3,
    }
}
