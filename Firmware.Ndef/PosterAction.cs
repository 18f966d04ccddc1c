namespace Firmware.Ndef
{
    /// <summary>What a Smart Poster asks the phone to do with its link.</summary>
    public enum PosterAction
    {
        /// <summary>The poster does not say.</summary>
        None = -1,

        /// <summary>Open the link, place the call or send the message.</summary>
        Open = 0,

        /// <summary>Keep it for later.</summary>
        Save = 1,

        /// <summary>Open it for editing.</summary>
        Edit = 2,
    }
}
