using Firmware.Simulation;

namespace Host.Cli.Sim;

/// <summary>Prints every violation, and on request all other traffic, under its virtual time.</summary>
internal sealed class TracePrinter(VirtualClock clock, Terminal terminal, bool printsTraffic)
{
    public void Print(string source, string text)
    {
        if (printsTraffic || text.StartsWith("VIOLATION", StringComparison.Ordinal))
        {
            terminal.Say($"{(double)clock.Now / VirtualClock.Millisecond,11:F3} ms  {source,-8} {text}");
        }
    }
}
