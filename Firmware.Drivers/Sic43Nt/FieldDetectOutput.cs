namespace Firmware.Drivers.Sic43Nt
{
    /// <summary>OutputType and AutoDetEn: how the RFD pin is driven.</summary>
    public enum FieldDetectOutput
    {
        /// <summary>Pulled low on the event.</summary>
        OpenDrain = 0,

        /// <summary>Driven to 1.8 V on the event.</summary>
        PushPull = 1,

        /// <summary>Open drain if the pin is high at power-up, otherwise push-pull.</summary>
        AutoDetect = 2,
    }
}
