namespace Firmware.Drivers.Mn63Y
{
    /// <summary>How a tunnel request travelled between the reader and the chip (table 7-1). The host always sees plain bytes.</summary>
    public enum TunnelMode
    {
        /// <summary>Unencrypted: any reader can send it.</summary>
        Plaintext = 0,

        /// <summary>Encrypted with the chip's private key.</summary>
        PrivateKey = 2,

        /// <summary>Encrypted with the family key.</summary>
        FamilyKey = 3,
    }
}
