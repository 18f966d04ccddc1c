using Firmware.Simulation;

namespace Host.Cli.Sim;

/// <summary>Prints every violation, and on request all other traffic, under its virtual time.</summary>
internal sealed class TracePrinter(VirtualClock clock, Terminal terminal, bool printsTraffic)
{
    public void Print(string source, string text)
    {
        if (printsTraffic || text.StartsWith("VIOLATION", StringComparison.Ordinal))
        {
            terminal.Say($"{(double)clock.Now / VirtualClock.Millisecond,11:F3} ms  {source,-8} {text}{(source == "rf" ? FrameName(text) : "")}");
        }
    }

    // The chip models name the commands that they carry out, but never see the frames around them.
    private static string FrameName(string text) => text switch
    {
        ['>', ' ', '0', '5', _, _, _, _] => "  REQB/WUPB",
        ['>', ' ', '1', 'D', ..] when text.Length == 20 => "  ATTRIB",
        ['<', ' ', '5', '0', ..] when text.Length == 26 => "  ATQB",
        [_, ' ', 'A', '2' or '3'] => "  R(ACK)",
        [_, ' ', 'B', '2' or '3'] => "  R(NAK)",
        [_, ' ', 'C', '2'] => "  S(DESELECT)",
        _ => "",
    };
}
