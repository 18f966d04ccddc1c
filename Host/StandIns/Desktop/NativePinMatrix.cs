using System;
using System.Linq;
using StandIns;

namespace nanoFramework.Hardware.Esp32;

internal static class NativePinMatrix
{
    public static void Route(int pin, DeviceFunction function)
    {
        StandInRuntime runtime = StandInRuntime.Current;
        runtime.Expect(!runtime.IsStm32, "Hardware.Esp32 has no native code here");
        if (function is not (DeviceFunction.SPI1_MISO or DeviceFunction.SPI2_MISO) && !runtime.CanDrive(pin))
        {
            throw new ArgumentException(null, nameof(pin));
        }

        runtime.Routes[function] = pin;
    }

    /// <summary>Connects a bus as its device is made. A route that is set later has no effect.</summary>
    internal static void Connect(StandInRuntime runtime, params DeviceFunction[] functions)
    {
        foreach (DeviceFunction function in functions)
        {
            runtime.Expect(runtime.Routes.ContainsKey(function), $"{function} was not routed, so it is on the runtime's default pin or on none");
        }

        runtime.UseForBus(functions.Where(runtime.Routes.ContainsKey).Select(function => runtime.Routes[function]));
    }
}
