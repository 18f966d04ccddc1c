using System;

namespace nanoFramework.Hardware.Esp32
{
    internal static class NativePinMatrix
    {
        public static void Route(int pin, DeviceFunction function) => throw new NotSupportedException();
    }
}
