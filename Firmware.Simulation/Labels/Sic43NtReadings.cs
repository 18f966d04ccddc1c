namespace Firmware.Simulation.Labels
{
    /// <summary>A switch for each point that the SIC43NT's datasheet leaves open. All off is the most literal reading.</summary>
    internal sealed class Sic43NtReadings
    {
        /// <summary>The number of combinations.</summary>
        public const int Count = 1 << 11;

        /// <summary>Makes combination <paramref name="bits"/>, from 0 up to but excluding <see cref="Count"/>.</summary>
        public Sic43NtReadings(int bits = 0)
        {
            TornWriteMixes = (bits & 0x01) != 0;
            TornWriteErases = (bits & 0x02) != 0;
            SecureTamper = (bits & 0x04) != 0;
            FactoryTamperFlagIsAa = (bits & 0x08) != 0;
            WriteProtectionHidesMirror = (bits & 0x10) != 0;
            MirrorMayEndInLockPage = (bits & 0x20) != 0;
            UnknownCommandIsIgnored = (bits & 0x40) != 0;
            ReadTamperNeedsTamperMode = (bits & 0x80) != 0;
            HiddenWritesDelayAnswers = (bits & 0x100) != 0;
            SlowEeprom = (bits & 0x200) != 0;
            TimeStampStepsByOne = (bits & 0x400) != 0;
        }

        /// <summary>A write that loses power leaves two new bytes and two old ones, not the old page. Lock bytes never tear.</summary>
        public bool TornWriteMixes { get; set; }

        /// <summary>A write that loses power leaves a page of zeros. This wins over <see cref="TornWriteMixes"/>, except on the OTP page.</summary>
        public bool TornWriteErases { get; set; }

        /// <summary>Later silicon: once tampered, the code is keystream bytes 8 to 11, not 0 to 3.</summary>
        public bool SecureTamper { get; set; }

        /// <summary>Tdata leaves the factory as "AA", as the vendor's servers expect, not "FF". Read when the model is made.</summary>
        public bool FactoryTamperFlagIsAa { get; set; }

        /// <summary>A mirror that reaches AUTH0 needs the password even when PROT is 0 (5.4.1.3, against 7.2).</summary>
        public bool WriteProtectionHidesMirror { get; set; }

        /// <summary>The mirror may end in page 28h (7.2, against 5.4.1.3).</summary>
        public bool MirrorMayEndInLockPage { get; set; }

        /// <summary>An unknown command gets silence, not NAK 0.</summary>
        public bool UnknownCommandIsIgnored { get; set; }

        /// <summary>Read_Tamper gets NAK 0 unless TamperMD is in effect (8.2.5).</summary>
        public bool ReadTamperNeedsTamperMode { get; set; }

        /// <summary>Updating the time stamp or the count of wrong passwords holds up the answer for as long as a write.</summary>
        public bool HiddenWritesDelayAnswers { get; set; }

        /// <summary>A write takes 10 ms: the datasheet gives 8 ms as typical, and no maximum.</summary>
        public bool SlowEeprom { get; set; }

        /// <summary>The time stamp rises by 1, not by a random 1 to 255.</summary>
        public bool TimeStampStepsByOne { get; set; }
    }
}
