using Firmware.Core;
using Firmware.Core.Settings;
using Firmware.Drivers.Clrc663;
using Firmware.Drivers.Ports;
using nanoFramework.TestFramework;

namespace Firmware.Tests.Bench
{
    /// <summary>The CLRC663's driver, and single SPI frames behind its back.</summary>
    internal sealed class Clrc663Probe
    {
        private readonly ISpiPort _spi;

        public Clrc663Probe(Board board, Clrc663Settings wiring)
        {
            _spi = board.OpenSpi(wiring.Spi);

            // Pulled against its idle level, so that a floating pin shows. The driver polls over SPI instead.
            Irq = board.OpenInputIfWired(wiring.IrqPin, pullUp: true);
            Reader = new Clrc663Reader(_spi, board.Clock, null, board.OpenOutputIfWired(wiring.PowerDownPin, high: false));
        }

        public IInputPin? Irq { get; }

        public Clrc663Reader Reader { get; }

        public bool Restart() => Reader.Reset() == RfStatus.Ok;

        public int Read(Clrc663Register register) => Exchange(((int)register << 1) | 1, 0);

        public void Write(Clrc663Register register, int value) => Exchange((int)register << 1, value);

        private byte Exchange(int first, int second)
        {
            byte[] answer = new byte[2];
            Assert.IsTrue(_spi.Transfer(new[] { (byte)first, (byte)second }, 0, answer, 0, 2) == BusStatus.Ok, "An SPI transfer failed.");
            return answer[1];
        }
    }
}
