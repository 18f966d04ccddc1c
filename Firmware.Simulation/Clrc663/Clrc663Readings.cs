namespace Firmware.Simulation.Clrc663
{
    /// <summary>A switch for each point that differs between CLRC663 chips or that their documents leave open. All off is the most literal reading.</summary>
    internal sealed class Clrc663Readings
    {
        /// <summary>The number of combinations.</summary>
        public const int Count = 1 << 7;

        /// <summary>Makes combination <paramref name="bits"/>, from 0 up to but excluding <see cref="Count"/>.</summary>
        public Clrc663Readings(int bits = 0)
        {
            FirstVersion = (bits & 0x01) != 0;
            SlowStartUp = (bits & 0x02) != 0;
            SlowEepromReads = (bits & 0x04) != 0;
            CollisionBreaksParity = (bits & 0x08) != 0;
            CollidingBitReadsZero = (bits & 0x10) != 0;
            UnreceivedBitsAreOnes = (bits & 0x20) != 0;
            DisabledIrqPinFloats = (bits & 0x40) != 0;
        }

        /// <summary>A CLRC66301 or 02: version 18h, and no register sets in its EEPROM. Set it before the first EEPROM command.</summary>
        public bool FirstVersion { get; set; }

        /// <summary>A reset takes 5 ms, not 1 ms. No figure is guaranteed.</summary>
        public bool SlowStartUp { get; set; }

        /// <summary>LoadProtocol, LoadReg and ReadE2 take 0.5 ms, and the next command cancels them. AN12657 does not wait for them.</summary>
        public bool SlowEepromReads { get; set; }

        /// <summary>A Type A collision sets IntegErr too, whatever NoColl says.</summary>
        public bool CollisionBreaksParity { get; set; }

        /// <summary>ValuesAfterColl zeroes the colliding bit itself, which otherwise reads 1.</summary>
        public bool CollidingBitReadsZero { get; set; }

        /// <summary>The bits of the first byte below RxAlign, and those of the last above RxLastBits, read 1.</summary>
        public bool UnreceivedBitsAreOnes { get; set; }

        /// <summary>IRQ is released until IRQPinEn is set, instead of showing that nothing is pending.</summary>
        public bool DisabledIrqPinFloats { get; set; }
    }
}
