namespace Firmware.Core.Labels
{
    /// <summary>What a label's RFD pin is for.</summary>
    internal enum LabelPin
    {
        /// <summary>Nothing: it floats.</summary>
        Unused = 0,

        /// <summary>A loop to ground that tears with the seal.</summary>
        Tamper = 1,

        /// <summary>An output that signals a reader.</summary>
        FieldDetect = 2,

        /// <summary>An input that silences the label while it is low.</summary>
        Sleep = 3,
    }
}
