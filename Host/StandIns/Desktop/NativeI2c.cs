using Firmware.Drivers.Ports;
using Firmware.Simulation.Buses;
using StandIns;

namespace System.Device.I2c;

internal sealed class NativeI2c(I2cConnectionSettings settings)
{
    private readonly I2cBus _bus = StandInRuntime.Current.Board.I2c(settings.BusId);
    private bool _closed;

    public I2cTransferResult Transfer(SpanByte send, SpanByte receive)
    {
        ObjectDisposedException.ThrowIf(_closed, this);
        int clockHz = settings.BusSpeed == I2cBusSpeed.StandardMode ? 100_000 : 400_000;
        BusStatus status = _bus.Transfer(
            settings.DeviceAddress, clockHz, send.Array, send.Start, send.Length, receive.Array, receive.Start, receive.Length);
        return new I2cTransferResult(status switch
        {
            BusStatus.Ok => I2cTransferStatus.FullTransfer,
            BusStatus.NotAcknowledged => I2cTransferStatus.SlaveAddressNotAcknowledged,
            BusStatus.Timeout => I2cTransferStatus.ClockStretchTimeout,
            _ => I2cTransferStatus.UnknownError,
        });
    }

    public void Close() => _closed = true;
}
