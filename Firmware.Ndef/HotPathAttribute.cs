using System;

namespace Firmware
{
    /// <summary>
    /// Marks a method that allocates nothing on nanoCLR, in itself or in what it calls above the platform adapters.
    /// The test suite checks this in the compiled IL.
    /// </summary>
    [AttributeUsage(AttributeTargets.Method)]
    internal sealed class HotPathAttribute : Attribute
    {
    }
}
