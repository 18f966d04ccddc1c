using System.Threading;
using Firmware.Drivers.Ports;

namespace Firmware.Drivers.Platform
{
    /// <summary>An <see cref="AutoResetEvent"/> as a port. Neither call allocates.</summary>
    internal sealed class SystemWakeSignal : IWakeSignal
    {
        private readonly AutoResetEvent _event = new(false);

        public void Set() => _event.Set();

        public void Wait(int milliseconds) => _event.WaitOne(milliseconds, false);
    }
}
