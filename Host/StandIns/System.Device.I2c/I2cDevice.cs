namespace System.Device.I2c
{
    public class I2cDevice : IDisposable
    {
        private readonly NativeI2c _native;

        public I2cDevice(I2cConnectionSettings settings)
        {
            ConnectionSettings = settings;
            _native = new NativeI2c(settings);
        }

        public I2cConnectionSettings ConnectionSettings { get; }

        public static I2cDevice Create(I2cConnectionSettings settings) => new(settings);

        public I2cTransferResult Read(SpanByte buffer) => _native.Transfer(default, buffer);

        public I2cTransferResult Write(SpanByte buffer) => _native.Transfer(buffer, default);

        public I2cTransferResult WriteRead(SpanByte writeBuffer, SpanByte readBuffer) => _native.Transfer(writeBuffer, readBuffer);

        public void Dispose()
        {
            _native.Close();
            GC.SuppressFinalize(this);
        }
    }
}
