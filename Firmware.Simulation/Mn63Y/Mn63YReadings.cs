namespace Firmware.Simulation.Mn63Y
{
    /// <summary>What the MN63Y1208 datasheet leaves open. All switches off is its most literal reading.</summary>
    internal sealed class Mn63YReadings
    {
        public const int Switches = 10;

        /// <summary>The number of combinations that the constructor makes. One driver can work under all of them.</summary>
        public const int Count = 1 << Switches;

        public Mn63YReadings(int bits = 0)
        {
            StatusHidesTunnelRequest = (bits & 0x001) != 0;
            CommandReleasesIrq = (bits & 0x002) != 0;
            RepeatedQueryIsBusy = (bits & 0x004) != 0;
            ShortReadResumes = (bits & 0x008) != 0;
            ExpiredResponseHoldsIrq = (bits & 0x010) != 0;
            IsSlow = (bits & 0x020) != 0;
            HasSiblingCodes = (bits & 0x040) != 0;
            FactoryReportsBccError = (bits & 0x080) != 0;
            LocksUpAtTimeOut = (bits & 0x100) != 0;
            LockUpAnswersBusy = (bits & 0x200) != 0;
        }

        /// <summary>Gets or sets whether STATUS shows BUSY, not the direction, while a request waits for QUERY (Table 5-4 against 8.1).</summary>
        public bool StatusHidesTunnelRequest { get; set; }

        /// <summary>Gets or sets whether a command releases NIRQ (5.2.6). Otherwise only a read does (6.1), so NIRQ stays low through QUERY.</summary>
        public bool CommandReleasesIrq { get; set; }

        /// <summary>Gets or sets whether a second QUERY gets BUSY (8.3) and not the request again (8.1).</summary>
        public bool RepeatedQueryIsBusy { get; set; }

        /// <summary>Gets or sets whether the next read goes on where a read stopped early, until a command drops the rest.</summary>
        public bool ShortReadResumes { get; set; }

        /// <summary>Gets or sets whether NIRQ stays low, until the next read, for a response that RESWT has dropped.</summary>
        public bool ExpiredResponseHoldsIrq { get; set; }

        /// <summary>Gets or sets whether a command takes 2 ms longer, and a self-reset the boot time. Neither time is published.</summary>
        public bool IsSlow { get; set; }

        /// <summary>Gets or sets whether, as on the MN63Y1213, RREG sets bit 7, STATUS after RREG shows 0xB, and an idle QUERY or ANSWER gets 0x8.</summary>
        public bool HasSiblingCodes { get; set; }

        /// <summary>Gets or sets whether RREG reports a BCC error for a system area that was never enabled.</summary>
        public bool FactoryReportsBccError { get; set; }

        /// <summary>Gets or sets whether, as on the MN63Y1213, a command that meets a tunnel time-out locks the chip up.</summary>
        public bool LocksUpAtTimeOut { get; set; }

        /// <summary>Gets or sets whether a chip that has locked up answers BUSY for ever, rather than ignoring its address.</summary>
        public bool LockUpAnswersBusy { get; set; }

        /// <summary>
        /// Gets or sets whether stopping inside a QUERY response fails the request. This and <see cref="LongReadDropsRequest"/>
        /// lie outside <see cref="Count"/>: a host that must fix a read's length beforehand cannot survive both.
        /// </summary>
        public bool ShortReadDropsRequest { get; set; }

        /// <summary>Gets or sets whether reading past the end of a QUERY response fails the request.</summary>
        public bool LongReadDropsRequest { get; set; }
    }
}
