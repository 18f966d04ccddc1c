using System;
using Firmware.Core.Content;
using Firmware.Core.Loop;
using Firmware.Core.Settings;
using Firmware.Drivers.Ports;

namespace Firmware.Core
{
    /// <summary>The firmware: a job for each chip that is fitted, in one loop. Subscribe to its events, then call <see cref="Run"/>.</summary>
    public sealed partial class NfcFirmware
    {
        /// <param name="defaults">The settings to use unless storage holds others.</param>
        internal NfcFirmware(Board board, BoardSettings defaults)
        {
            Board = board;
            Settings = defaults;
            Status = new FirmwareStatus(board.Log);
            Loop = new MainLoop(board.Clock, board.Wake, Status);
            Storage = board.OpenStorage();
            LoadSettings();
            ContentJob = new ContentJob(Storage, Rf430Job.WriteLength(Settings.Rf430), board.Clock, Status) { IsReadOnly = Settings.ContentReadOnly };
            Content = new ContentFile(ContentJob, Loop.Gate, board.Wake);
            Loop.Add(ContentJob);
            Fit("RF430CL331H", AddRf430);
            Fit("MN63Y1208", AddStatusCard);
            Fit("CLRC663", AddLabelStation);
            Fit("update", AddUpdates);
        }

        internal Board Board { get; }

        internal BoardSettings Settings { get; private set; }

        internal IStorage? Storage { get; }

        internal FirmwareStatus Status { get; }

        internal MainLoop Loop { get; }

        /// <summary>Starts the chips and runs the loop on this thread. It never returns.</summary>
        public void Run()
        {
            Start();
            try
            {
                Loop.Run();
            }
            catch (Exception)
            {
                // The loop contains its jobs' faults, so it ends only when there is no memory left even to report one.
                Board.Reboot();
            }
        }

        internal void Start() => Loop.Start();

        // A bus or pin that cannot be opened costs one job, not the board.
        private void Fit(string part, Action add)
        {
            try
            {
                add();
            }
            catch (Exception exception)
            {
                Status.ReportFault(part + ": cannot be set up; check its bus and pins in the settings (" + exception.Message + ")");
            }
        }
    }
}
