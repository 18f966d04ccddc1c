namespace Firmware.Core.Settings
{
    /// <summary>The boards that settings can be made for. The numbers are stored.</summary>
    internal enum BoardKind
    {
        Esp32 = 1,
        Esp32S3 = 2,
        Stm32F769 = 3,
    }
}
