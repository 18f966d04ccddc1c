using System;
using System.Device.I2c;
using Firmware.Drivers.Ports;

namespace Firmware.Drivers.Platform
{
    /// <summary>Transfers through whichever <see cref="I2cDevice"/> stands for the chip at the moment.</summary>
    internal abstract class I2cPort : II2cPort
    {
        /// <summary>The STM32 port keeps lengths in a byte and silently truncates longer ones.</summary>
        protected const int LongestTransfer = 255;

        public virtual int MaxTransferLength => LongestTransfer;

        public BusStatus Write(byte[] data, int offset, int count) => WriteRead(data, offset, count, data, 0, 0);

        public BusStatus Read(byte[] data, int offset, int count) => WriteRead(data, 0, 0, data, offset, count);

        public BusStatus WriteRead(byte[] send, int sendOffset, int sendCount, byte[] receive, int receiveOffset, int receiveCount)
        {
            // An ESP32 reports success for an empty transfer without sending the address.
            if (sendCount > LongestTransfer || receiveCount > LongestTransfer || sendCount + receiveCount == 0)
            {
                return BusStatus.Failed;
            }

            try
            {
                I2cDevice device = GetDevice();
                I2cTransferResult result = receiveCount == 0 ? device.Write(new SpanByte(send, sendOffset, sendCount))
                    : sendCount == 0 ? device.Read(new SpanByte(receive, receiveOffset, receiveCount))
                    : device.WriteRead(new SpanByte(send, sendOffset, sendCount), new SpanByte(receive, receiveOffset, receiveCount));
                return ToStatus(result.Status);
            }
            catch (Exception)
            {
                // An ESP32 copies each buffer to its native heap, and throws when that is short or its driver is upset.
                return BusStatus.Failed;
            }
        }

        protected abstract I2cDevice GetDevice();

        private static BusStatus ToStatus(I2cTransferStatus status) => status switch
        {
            I2cTransferStatus.FullTransfer => BusStatus.Ok,
            I2cTransferStatus.SlaveAddressNotAcknowledged => BusStatus.NotAcknowledged,
            I2cTransferStatus.ClockStretchTimeout => BusStatus.Timeout,
            _ => BusStatus.Failed,
        };
    }
}
