namespace Host.Cli.Update.Readers;

/// <summary>The PC/SC return codes that get their own treatment. They are the same on all systems.</summary>
internal enum PcscResult : uint
{
    Success = 0,
    SharingViolation = 0x8010000B,
    NoCard = 0x8010000C,
    NoService = 0x8010001D,
    ServiceStopped = 0x8010001E,
    NoReaders = 0x8010002E,
    CardRemoved = 0x80100069,
    NotPermitted = 0x8010006A,
}
