namespace System.Device.I2c
{
    internal sealed class NativeI2c
    {
        public NativeI2c(I2cConnectionSettings settings) => throw new NotSupportedException();

        public I2cTransferResult Transfer(SpanByte send, SpanByte receive) => throw new NotSupportedException();

        public void Close() => throw new NotSupportedException();
    }
}
