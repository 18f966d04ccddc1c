namespace Host.Cli.Update.Readers;

/// <summary>An activated tag that takes APDUs.</summary>
internal interface ICard
{
    /// <summary>Returns the answer with its status word, or null if the tag is gone. The wait is bounded.</summary>
    byte[]? Transceive(byte[] apdu);
}
