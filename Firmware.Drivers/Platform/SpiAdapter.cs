using System;
using System.Device.Spi;
using Firmware.Drivers.Ports;

namespace Firmware.Drivers.Platform
{
    /// <summary>An <see cref="SpiDevice"/> as a port.</summary>
    internal sealed class SpiAdapter : ISpiPort
    {
        private readonly SpiDevice _device;

        public SpiAdapter(SpiDevice device) => _device = device ?? throw new ArgumentNullException(nameof(device));

        public BusStatus Transfer(byte[] send, int sendOffset, byte[] receive, int receiveOffset, int count)
        {
            try
            {
                // Equal lengths in full duplex only: the ports clock the longer length through both buffers,
                // and on STM32 Read and Write each repeat the other's last transfer.
                _device.TransferFullDuplex(new SpanByte(send, sendOffset, count), new SpanByte(receive, receiveOffset, count));
                return BusStatus.Ok;
            }
            catch (Exception)
            {
                // The native layer reports a failed transfer with several exception types.
                return BusStatus.Failed;
            }
        }
    }
}
