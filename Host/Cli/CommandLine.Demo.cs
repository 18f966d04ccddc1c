using System.CommandLine;
using Host.Cli.Demo;

namespace Host.Cli;

internal static partial class CommandLine
{
    static partial void AddDemo(Command root, Terminal terminal)
    {
        Command demo = new("demo", "Boots the firmware on a simulated board and shows each of its jobs.");
        demo.SetAction(_ =>
        {
            terminal.Print("The real firmware runs here on simulated chips and a virtual clock. Every time and speed is simulated.");
            StreamScene.Play(terminal);
            StatusCardScene.Play(terminal);
            UpdateScene.Play(terminal);
        });
        root.Add(demo);
    }
}
