using System.Text.Json;
using System.Xml.Linq;
using Host.Cli.Bench;
using Host.Tests.Support;
using StandIns;
using Xunit;

namespace Host.Tests.Bench;

/// <summary>The benchmark runs on the virtual clock, so its targets are exact and can be held here.</summary>
public class StreamBenchTests
{
    [Theory]
    [InlineData(106, 400, 0.95)]
    [InlineData(106, 100, 0.85)]
    [InlineData(848, 400, 0.75)]
    public void TheIdealHostComesCloseToTheLimit(int rfKbps, int i2cKhz, double share) => Assert.All([StreamCase.Read, StreamCase.Write], op =>
    {
        StreamResult result = StreamBench.Run(new StreamCase(op, rfKbps, i2cKhz, "ideal", StreamCase.Tuned));
        Assert.InRange(result.BytesPerSecond, share * result.LimitBytesPerSecond, result.LimitBytesPerSecond);
    });

    [Theory]
    [InlineData(100)]
    [InlineData(400)]
    public void AnEsp32BeatsTheBaseline(int i2cKhz) => Assert.All([StreamCase.Read, StreamCase.Write], op =>
    {
        StreamCase tuned = new(op, 106, i2cKhz, "esp32", StreamCase.Tuned);
        Assert.True(StreamBench.Run(tuned).BytesPerSecond >= 1.6 * StreamBench.Run(tuned with { Mode = StreamCase.Baseline }).BytesPerSecond);
    });

    [Fact]
    public void TheBuffersFitIn8KB() => Assert.InRange(StreamBench.Measure().Single().Value, 2048, 8192);

    [Fact]
    public void JsonHasARowForEachCombinationAndTheDocsChartIsCurrent()
    {
        Assert.SkipWhen(DesktopBoard.PrefersStm32, "The published figures are an ESP32's.");
        using TempFolder folder = new();
        CliRun run = CliRun.Of("bench", "--json", "--chart", folder["chart.svg"]);
        JsonElement[] rows = [.. JsonDocument.Parse(run.Output).RootElement.EnumerateArray()];
        Assert.Equal((0, 32), (run.ExitCode, rows.Length));
        Assert.Equal(
            ["op", "rfKbps", "i2cKhz", "host", "mode", "bytesPerSecond", "limitBytesPerSecond", "i2cTransfers", "gpioCalls", "slowestAnswerMs"],
            rows[0].EnumerateObject().Select(property => property.Name));
        Assert.True(
            XNode.DeepEquals(XElement.Load(folder["chart.svg"]), XElement.Load(Repository.PathOf("docs/streaming.svg"))),
            "The figures have changed: run 'nfcfw bench --chart docs/streaming.svg' and update docs/benchmarks.md.");
    }
}
