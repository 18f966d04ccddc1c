using Firmware.Drivers.Ports;

namespace Firmware.Core
{
    /// <summary>What the jobs have to say about this boot. It goes to the log and to the status card.</summary>
    internal sealed class FirmwareStatus
    {
        /// <summary>The version of the resident firmware.</summary>
        public const string Version = "1.0.0";

        public FirmwareStatus(ILog log) => Log = log;

        public ILog Log { get; }

        /// <summary>Gets a number that grows with every change, for the card to poll.</summary>
        public int Revision { get; private set; }

        /// <summary>Gets the latest fault, or null if this boot has had none.</summary>
        public string? LastFault { get; private set; }

        /// <summary>Gets the outcome of the latest update, or null if this boot has seen none.</summary>
        public string? LastUpdate { get; private set; }

        /// <summary>Gets the version of the running module, or null without one.</summary>
        public string? ModuleVersion { get; private set; }

        /// <summary>Gets the application's own line for the card, or null.</summary>
        public string? Note { get; private set; }

        public int FaultCount { get; private set; }

        public void ReportFault(string fault)
        {
            Log.Write(fault);
            LastFault = fault;
            FaultCount++;
            Revision++;
        }

        public void ReportUpdate(string outcome)
        {
            Log.Write("update: " + outcome);
            LastUpdate = outcome;
            Revision++;
        }

        public void SetModuleVersion(string? version)
        {
            ModuleVersion = version;
            Revision++;
        }

        public void SetNote(string? note)
        {
            Note = note;
            Revision++;
        }
    }
}
