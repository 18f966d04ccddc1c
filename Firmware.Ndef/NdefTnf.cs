namespace Firmware.Ndef
{
    /// <summary>The type name format: how a record's type is to be understood.</summary>
    public enum NdefTnf
    {
        /// <summary>No type, ID or payload.</summary>
        Empty = 0,

        /// <summary>An NFC Forum type, such as <c>T</c> or <c>U</c>.</summary>
        WellKnown = 1,

        /// <summary>A media type, such as <c>text/plain</c>.</summary>
        Mime = 2,

        /// <summary>A URI that names the payload's format.</summary>
        AbsoluteUri = 3,

        /// <summary>A type of the form <c>domain:name</c>.</summary>
        External = 4,

        /// <summary>A payload without a type.</summary>
        Unknown = 5,
    }
}
