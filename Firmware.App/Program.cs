using Firmware.App.Boards;
using Firmware.Core;

namespace Firmware.App
{
    /// <summary>The entry point. Your own start-up code and event handlers go here, or into an updatable module.</summary>
    internal static class Program
    {
        public static void Main()
        {
            PlatformBoard board = ThisBoard.Create();
            board.Log.Write("nfcfw " + FirmwareStatus.Version + " on " + ThisBoard.Name);
            NfcFirmware firmware = new(board, board.Defaults);
            firmware.Run();
        }
    }
}
