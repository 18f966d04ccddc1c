using StandIns;

namespace nanoFramework.Runtime.Native;

internal static class NativePower
{
    public static void Reboot() => StandInRuntime.Current.Board.RequestReboot();
}
