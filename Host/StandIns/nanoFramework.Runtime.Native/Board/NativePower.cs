using System;

namespace nanoFramework.Runtime.Native
{
    internal static class NativePower
    {
        public static void Reboot() => throw new NotSupportedException();
    }
}
