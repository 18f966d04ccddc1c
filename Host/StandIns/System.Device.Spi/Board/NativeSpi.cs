namespace System.Device.Spi
{
    internal sealed class NativeSpi
    {
        public NativeSpi(SpiConnectionSettings settings) => throw new NotSupportedException();

        public void Transfer(SpanByte send, SpanByte receive) => throw new NotSupportedException();
    }
}
