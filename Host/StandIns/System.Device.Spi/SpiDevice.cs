namespace System.Device.Spi
{
    public class SpiDevice : IDisposable
    {
        private readonly NativeSpi _native;

        public SpiDevice(SpiConnectionSettings settings) => _native = new NativeSpi(settings);

        public static SpiDevice Create(SpiConnectionSettings settings) => new(settings);

        public void TransferFullDuplex(SpanByte writeBuffer, SpanByte readBuffer) => _native.Transfer(writeBuffer, readBuffer);

        public void Dispose() => GC.SuppressFinalize(this);
    }
}
