namespace Firmware.Drivers.Mn63Y
{
    /// <summary>Command codes (tables 5-5 and 7-3). STATUS has none: it is a read with no command before it.</summary>
    internal enum Mn63YCommand
    {
        Read = 0x08,
        Write = 0x18,
        Query = 0x28,
        Rreg = 0x68,
        Wreg = 0x78,
        AnswerError = 0xE8,
        Answer = 0xF8,
    }
}
