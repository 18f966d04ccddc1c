using Firmware.Drivers.Ports;
using StandIns;

namespace System.Device.Spi;

internal sealed class NativeSpi(SpiConnectionSettings settings)
{
    private readonly ISpiPort _port = StandInRuntime.Current.Board.Spi(settings.BusId).Open(settings.ChipSelectLine, settings.ClockFrequency);

    public void Transfer(SpanByte send, SpanByte receive)
    {
        if (_port.Transfer(send.Array, send.Start, receive.Array, receive.Start, send.Length) != BusStatus.Ok)
        {
            throw new InvalidOperationException("The SPI transfer failed.");
        }
    }
}
