namespace Firmware.Drivers.Ports
{
    /// <summary>
    /// A reusable handle to one file. No member throws: a failure returns false.
    /// </summary>
    /// <remarks>
    /// What is written is safe from power loss only once <see cref="Close"/> has returned true. Until then it may be
    /// lost, kept or garbled; other files are not affected. Any write can pause for a flash erase, some 50 ms.
    /// </remarks>
    internal interface IStorageFile
    {
        /// <summary>Gets a value indicating whether the file is open.</summary>
        bool IsOpen { get; }

        /// <summary>Gets the length of the open file, or 0 while it is closed.</summary>
        int Length { get; }

        /// <summary>Opens the file, closing it first if it is open.</summary>
        bool Open(OpenMode mode);

        /// <summary>Reads exactly <paramref name="count"/> bytes from <paramref name="position"/>.</summary>
        bool Read(int position, byte[] data, int offset, int count);

        /// <summary>
        /// Writes at <paramref name="position"/>, which is at most <see cref="Length"/>.
        /// Append where you can: littlefs copies the rest of a file after a write into its middle.
        /// </summary>
        bool Write(int position, byte[] data, int offset, int count);

        /// <summary>Closes the file and makes it durable. Closing a closed file succeeds.</summary>
        bool Close();

        /// <summary>Closes and deletes the file. Deleting a missing file succeeds.</summary>
        bool Delete();
    }
}
