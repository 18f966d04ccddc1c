using System.CommandLine;
using Host.Cli.Demo;
using Host.Cli.Sim;
using Spectre.Console;
using StandIns;

namespace Host.Cli;

internal static partial class CommandLine
{
    private static readonly (string Title, Action<Terminal> Play)[] Scenes =
    [
        ("Stream a large NDEF file through the RF430CL331H", StreamScene.Play),
        ("Read the MN63Y1208's status card with the board off", StatusCardScene.Play),
        ("Set up and verify a SIC43NT label", LabelScene.Play),
        ("Update the application from a phone", UpdateScene.Play),
    ];

    private static void AddDemo(Command root, Terminal terminal)
    {
        Option<string> board = new("--board") { Description = "The board class that the firmware runs on.", DefaultValueFactory = _ => SimOptions.Esp32 };
        board.AcceptOnlyFromAmong(SimOptions.Esp32, SimOptions.Stm32);
        Command demo = new("demo", "Boots the firmware on a simulated board and shows each of its jobs.") { board };
        demo.SetAction(parsed =>
        {
            bool stm32 = parsed.GetRequiredValue(board) == SimOptions.Stm32;
            terminal.Print("The real firmware runs here on simulated chips and a virtual clock. Every time and speed is simulated.");
            if (stm32)
            {
                terminal.Print("This is the STM32's board class, timed with an ESP32's costs: the figures say nothing of an STM32's speed.");
            }

            DesktopBoard.Prefer(stm32, () =>
            {
                foreach ((string title, Action<Terminal> play) in Scenes)
                {
                    terminal.Results.WriteLine();
                    terminal.Results.Write(new Rule(title).LeftJustified());
                    play(terminal);
                }
            });
        });
        root.Add(demo);
    }
}
