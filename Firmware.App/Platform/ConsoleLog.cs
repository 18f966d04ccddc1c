using System;
using Firmware.Drivers.Ports;

namespace Firmware.App.Platform
{
    /// <summary>Logs to the debugger's output. Unlike <c>Debug.WriteLine</c>, this stays in a Release build.</summary>
    internal sealed class ConsoleLog : ILog
    {
        public void Write(string line) => Console.WriteLine(line);
    }
}
