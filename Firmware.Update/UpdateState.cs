namespace Firmware.Update
{
    /// <summary>How far the latest update has come. The numbers are stored, and sent in the status message.</summary>
    internal enum UpdateState
    {
        Idle = 0,

        /// <summary>The last request is being worked on. Never stored.</summary>
        Busy = 1,

        Receiving = 2,
        Checking = 3,

        /// <summary>The image has passed, and gets its trial at the next boot.</summary>
        Restarting = 4,

        Trial = 5,
        Installed = 6,
        Refused = 7,
        Reverted = 8,

        /// <summary>The last request was not taken, and nothing changed. Never stored.</summary>
        Declined = 9,
    }
}
