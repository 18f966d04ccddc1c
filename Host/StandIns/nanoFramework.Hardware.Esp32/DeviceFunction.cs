namespace nanoFramework.Hardware.Esp32
{
#pragma warning disable CA1707 // The package's own names.
    public enum DeviceFunction
    {
        SPI1_MOSI = 0x010100,
        SPI1_MISO = 0x010101,
        SPI1_CLOCK = 0x010102,
        SPI2_MOSI = 0x010200,
        SPI2_MISO = 0x010201,
        SPI2_CLOCK = 0x010202,
        I2C1_DATA = 0x020100,
        I2C1_CLOCK = 0x020101,
        I2C2_DATA = 0x020200,
        I2C2_CLOCK = 0x020201,
    }
#pragma warning restore CA1707
}
