namespace Firmware.Drivers.Sic43Nt
{
    /// <summary>FDT: the event on which the RFD pin signals.</summary>
    public enum FieldDetectTrigger
    {
        /// <summary>The pin never signals.</summary>
        None = 0,

        /// <summary>The start of the first frame.</summary>
        FirstSof = 1,

        /// <summary>The tag is selected.</summary>
        Select = 2,

        /// <summary>The field is there.</summary>
        FieldPresent = 3,
    }
}
