using System;
using StandIns;

namespace nanoFramework.Hardware.Esp32;

internal static class NativePinMatrix
{
    public static void Route(int pin, DeviceFunction function)
    {
        if (StandInRuntime.Current.OpenPins.Contains(pin))
        {
            throw new InvalidOperationException($"Pin {pin} is open as a GPIO and cannot be {function}.");
        }
    }
}
