using Host.Cli;
using Host.Cli.Bench;
using Host.Cli.Demo;
using Xunit;

namespace Host.Tests.Update;

public class UpdateFigureTests(ITestOutputHelper output)
{
    [Fact]
    public void TheSimulatedFiguresMeetTheirTargets()
    {
        Dictionary<string, double> figures = UpdateBench.Measure().ToDictionary(figure => figure.Name, figure => figure.Value);
        output.WriteLine(string.Join('\n', figures));
        double LargeOverSmall(string name) => figures[$"Update 640 KB, {name}"] / figures[$"Update 64 KB, {name}"];

        Assert.InRange(figures["Update 64 KB, transfer, ideal, 400 kHz, share of the limit"], 80, 100);
        Assert.InRange(LargeOverSmall("esp32, 400 kHz, until stored"), 9.5, 10.5);
        Assert.InRange(LargeOverSmall("esp32, 400 kHz, most buffer memory until verified"), 0.98, 1.02);
    }

    [Fact]
    public void TheDemoShowsAllThreeOutcomes()
    {
        using StringWriter shown = new();

        UpdateScene.Play(new Terminal(shown, TextWriter.Null));

        output.WriteLine(shown.ToString());
        Assert.Matches("(?s)tap 3.*installed.*2\\.0\\.0 is running.*refused: the signature is wrong.*reverted: the module threw.*2\\.0\\.0 is running", shown.ToString());
    }
}
