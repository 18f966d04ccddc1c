using System;
using System.Device.I2c;
using Firmware.Drivers.Ports;

namespace Firmware.Drivers.Platform
{
    /// <summary>An <see cref="I2cDevice"/> as a port.</summary>
    internal sealed class I2cAdapter : II2cPort
    {
        private readonly I2cDevice _device;

        public I2cAdapter(I2cDevice device) => _device = device ?? throw new ArgumentNullException(nameof(device));

        // The STM32 port keeps lengths in a byte and silently truncates longer ones.
        public int MaxTransferLength => 255;

        public BusStatus Write(byte[] data, int offset, int count) => count > MaxTransferLength
            ? BusStatus.Failed
            : ToStatus(_device.Write(new SpanByte(data, offset, count)).Status);

        public BusStatus Read(byte[] data, int offset, int count) => count > MaxTransferLength
            ? BusStatus.Failed
            : ToStatus(_device.Read(new SpanByte(data, offset, count)).Status);

        public BusStatus WriteRead(byte[] send, int sendOffset, int sendCount, byte[] receive, int receiveOffset, int receiveCount) =>
            sendCount > MaxTransferLength || receiveCount > MaxTransferLength
                ? BusStatus.Failed
                : ToStatus(_device.WriteRead(new SpanByte(send, sendOffset, sendCount), new SpanByte(receive, receiveOffset, receiveCount)).Status);

        private static BusStatus ToStatus(I2cTransferStatus status) => status switch
        {
            I2cTransferStatus.FullTransfer => BusStatus.Ok,
            I2cTransferStatus.SlaveAddressNotAcknowledged => BusStatus.NotAcknowledged,
            I2cTransferStatus.ClockStretchTimeout => BusStatus.Timeout,
            _ => BusStatus.Failed,
        };
    }
}
