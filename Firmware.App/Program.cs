using Firmware.App.Boards;
using Firmware.Core;

namespace Firmware.App
{
    /// <summary>The entry point. Your own start-up code and event handlers go here, or into an updatable module.</summary>
    internal static class Program
    {
        public static void Main()
        {
            NfcFirmware firmware = new(new Esp32Board(), Esp32Board.DefaultSettings());
            firmware.Run();
        }
    }
}
