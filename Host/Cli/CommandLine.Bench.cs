using System.CommandLine;
using System.Text;
using System.Text.Json;
using Host.Cli.Bench;
using Spectre.Console;

namespace Host.Cli;

internal static partial class CommandLine
{
    private static readonly JsonSerializerOptions BenchJson = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    private static void AddBench(Command root, Terminal terminal)
    {
        Option<bool> json = new("--json") { Description = "Print the streaming results as JSON, and nothing else." };
        Option<string?> chart = new("--chart") { Description = "Also draw the streaming results into this SVG file.", HelpName = "FILE" };
        Command bench = new("bench", "Measures the firmware on the simulator's clock.") { json, chart };
        bench.SetAction(parsed =>
        {
            StreamCase[] cases = [.. StreamCase.All];
            StreamResult[] results = terminal.WithProgress("Streaming", report => cases.Select((test, index) =>
            {
                report((double)index / cases.Length);
                return StreamBench.Run(test);
            }).ToArray());

            if (parsed.GetValue(chart) is string path)
            {
                UserFile.Write(path, Encoding.UTF8.GetBytes(StreamChart.Draw(results)));
            }

            if (parsed.GetValue(json))
            {
                terminal.Output.WriteLine(JsonSerializer.Serialize(results, BenchJson));
            }
            else
            {
                terminal.Results.Write(BenchTables.Streaming(results));
                terminal.Results.Write(BenchTables.Figures(terminal.WithProgress("Other jobs", BenchTables.MeasureOthers)));
            }
        });
        root.Add(bench);
    }
}
