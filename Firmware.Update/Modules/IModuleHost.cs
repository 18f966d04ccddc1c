namespace Firmware.Update.Modules
{
    /// <summary>What the resident firmware does for a module. Any thread may call it; a call waits for its turn in the main loop.</summary>
    public interface IModuleHost
    {
        /// <summary>Gets the length of the NDEF message that readers are served.</summary>
        int ContentLength { get; }

        /// <summary>Gets a value indicating whether the module has yet to call <see cref="Confirm"/>.</summary>
        bool IsOnTrial { get; }

        /// <summary>Reads up to <paramref name="count"/> bytes of the content, and returns how many: fewer at its end.</summary>
        /// <exception cref="System.InvalidOperationException">Storage failed.</exception>
        int ReadContent(int position, byte[] buffer, int offset, int count);

        /// <summary>
        /// Replaces the content with a raw NDEF message of 1 to 32,765 bytes, atomically, once no reader is present.
        /// <see cref="ModuleEvent.MessageWritten"/> follows. Do not change the array afterwards.
        /// </summary>
        void ReplaceContent(byte[] message);

        /// <summary>Sets the application's line on the status card. Null removes it.</summary>
        void SetNote(string? note);

        /// <summary>Writes a line to the firmware's log.</summary>
        void Log(string line);

        /// <summary>
        /// Ends the trial, so that the module stays. Call it within 60 seconds of starting, once the module has shown that
        /// it works. It takes effect when the running call of the module returns, and is harmless after a trial.
        /// </summary>
        void Confirm();
    }
}
