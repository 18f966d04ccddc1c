namespace Firmware.Update.Transfer
{
    internal enum RequestKind
    {
        Query = 0,
        Offer = 1,
        Segment = 2,
        End = 3,
    }
}
