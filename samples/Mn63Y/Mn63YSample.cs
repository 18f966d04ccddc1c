using System;
using System.Device.I2c;
using Firmware.Drivers.Mn63Y;

namespace Samples
{
    /// <summary>The MN63Y1208 driver on its own: a count of starts in the FeRAM, and a tunnel that reads back what was written to it.</summary>
    public sealed class Mn63YSample : ITunnelMemory
    {
        private const int NirqPin = 14;
        private const int VddexPin = 13;

        private readonly byte[] _memory = new byte[256];

        /// <summary>Runs for ever. On an ESP32, first give the bus its pins with Configuration.SetPinFunction.</summary>
        public static void Run()
        {
            I2cDevice device = I2cDevice.Create(new I2cConnectionSettings(1, Mn63Y1208.DefaultAddress, I2cBusSpeed.StandardMode));
            Mn63Y1208 chip = new(device, NirqPin, VddexPin) { Tunnel = new Mn63YSample() };

            byte[] starts = new byte[1];
            Require(chip.Start());
            Require(chip.Read(0, starts, 0, 1));
            starts[0]++;
            Require(chip.Write(0, starts, 0, 1));

            while (true)
            {
                if (chip.Service() == Mn63YResult.Idle)
                {
                    chip.WaitForInterrupt(1_000);
                }
            }
        }

        /// <inheritdoc/>
        public bool Read(TunnelMode mode, int address, byte[] buffer, int offset, int count)
        {
            if (address + count > _memory.Length)
            {
                return false;
            }

            Array.Copy(_memory, address, buffer, offset, count);
            return true;
        }

        /// <inheritdoc/>
        public bool Write(TunnelMode mode, int address, byte[] buffer, int offset, int count)
        {
            if (address + count > _memory.Length)
            {
                return false;
            }

            Array.Copy(buffer, offset, _memory, address, count);
            return true;
        }

        private static void Require(Mn63YResult result)
        {
            if (result != Mn63YResult.Ok)
            {
                throw new InvalidOperationException("MN63Y1208: result " + (int)result);
            }
        }
    }
}
