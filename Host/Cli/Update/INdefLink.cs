namespace Host.Cli.Update;

/// <summary>A tag in a reader's field, as far as an update needs it.</summary>
internal interface INdefLink
{
    /// <summary>Writes a raw NDEF message. False if the tag is gone.</summary>
    bool Write(byte[] message);

    /// <summary>Reads the tag's NDEF message with a fresh NLEN. Null if the tag is gone.</summary>
    byte[]? Read();

    void Wait(int milliseconds);
}
