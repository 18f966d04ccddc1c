namespace Firmware.Ndef.Pairing
{
    /// <summary>Whether a carrier's radio is on.</summary>
    public enum CarrierPowerState
    {
        /// <summary>It is off.</summary>
        Inactive = 0,

        /// <summary>It is on.</summary>
        Active = 1,

        /// <summary>It is being switched on.</summary>
        Activating = 2,

        /// <summary>The device cannot tell.</summary>
        Unknown = 3,
    }
}
