namespace Firmware.Update.Modules
{
    /// <summary>What a module is told about. While it is busy the latest 16 events wait for it.</summary>
    public enum ModuleEvent
    {
        /// <summary>About a second has passed.</summary>
        Tick = 0,

        /// <summary>A reader has come near.</summary>
        FieldOn = 1,

        /// <summary>The reader has left.</summary>
        FieldOff = 2,

        /// <summary>A reader has read the content to its end.</summary>
        MessageRead = 3,

        /// <summary>New content, from a reader or from the module itself, is safely stored.</summary>
        MessageWritten = 4,
    }
}
