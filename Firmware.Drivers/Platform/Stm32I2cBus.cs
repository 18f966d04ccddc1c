using System.Device.I2c;
using Firmware.Drivers.Ports;

namespace Firmware.Drivers.Platform
{
    /// <summary>
    /// An I2C bus of the STM32 port, which writes through a null pointer when a bus gets a second <see cref="I2cDevice"/>.
    /// So there is one at a time, and it is replaced whenever another chip's turn comes.
    /// </summary>
    internal sealed class Stm32I2cBus
    {
        // At 100 kHz a transfer of over 208 bytes moves to a worker thread and gets some 2 ms to spare. If it is later
        // than that, the port never releases the bus. Half a block stays on the plain path, with 8 ms to spare.
        private const int HalfABlock = 130;

        private readonly int _id;
        private I2cBusSpeed _speed;
        private I2cDevice? _device;
        private Port? _owner;

        public Stm32I2cBus(int id) => _id = id;

        /// <summary>Adds a chip, and makes <paramref name="speed"/> that of the whole bus.</summary>
        public II2cPort Open(int address, I2cBusSpeed speed)
        {
            _speed = speed;
            Port port = new(this, address);
            HandTo(port);
            return port;
        }

        private I2cDevice HandTo(Port port)
        {
            _owner = null;
            _device?.Dispose();
            _device = I2cDevice.Create(new I2cConnectionSettings(_id, port.Address, _speed));
            _owner = port;
            return _device;
        }

        private sealed class Port : I2cPort
        {
            private readonly Stm32I2cBus _bus;

            public Port(Stm32I2cBus bus, int address)
            {
                _bus = bus;
                Address = address;
            }

            public int Address { get; }

            /// <summary>Gets the length that a driver splits at. One whose chip needs a frame in one piece still gets 255.</summary>
            public override int MaxTransferLength => _bus._speed == I2cBusSpeed.StandardMode ? HalfABlock : LongestTransfer;

            protected override I2cDevice GetDevice() => _bus._owner == this ? _bus._device! : _bus.HandTo(this);
        }
    }
}
