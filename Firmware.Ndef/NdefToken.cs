namespace Firmware.Ndef
{
    /// <summary>What <see cref="NdefStreamReader.Read"/> has come to.</summary>
    public enum NdefToken
    {
        /// <summary>The piece is used up, or the reader has failed.</summary>
        None,

        /// <summary>A record starts. Its type and ID can be read until it ends.</summary>
        RecordStart,

        /// <summary>Some of the record's payload lies in the piece.</summary>
        Payload,

        /// <summary>The record is whole, with all its chunks.</summary>
        RecordEnd,
    }
}
