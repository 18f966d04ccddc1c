using System.Diagnostics;
using System.Text.RegularExpressions;
using Firmware.Update;
using Firmware.Update.Images;
using Host.Tests.Support;
using Xunit;

namespace Host.Tests.Senders;

/// <summary>Host/Web, whose own tests are written for node.</summary>
public sealed partial class WebPageTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(6);

    [Fact]
    public async Task ItsTestsPassInChromium()
    {
        string web = Repository.PathOf("Host/Web");
        Assert.SkipUnless(IsOnPath("node") && Directory.Exists(Path.Combine(web, "node_modules")), "Needs Node.js 20, and 'npm ci' in Host/Web.");
        Assert.SkipUnless(IsOnPath("chromium") || Environment.GetEnvironmentVariable("CHROMIUM") is not null, "Needs chromium on PATH, or its path in CHROMIUM.");

        using Process node = Process.Start(new ProcessStartInfo("node", ["--test", "--test-reporter=tap"]) { WorkingDirectory = web, RedirectStandardOutput = true });
        using CancellationTokenSource limit = new(Patience);
        using CancellationTokenRegistration kill = limit.Token.Register(() => node.Kill(entireProcessTree: true));
        string report = await node.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        await node.WaitForExitAsync(TestContext.Current.CancellationToken);

        Assert.True(node.ExitCode == 0, report);
        Assert.Matches(@"\bok \d+ - an update resumes after a lost field", report);
    }

    [Fact]
    public void ItGivesTheFirmwaresReasons() => Assert.Equal(
        Enum.GetValues<UpdateFault>().Select(fault => $"{(int)fault}: '{UpdateFaultText.Of(fault)}'"),
        Reason().Matches(Site("reasons.js")).Select(match => match.Value));

    [Fact]
    public void ItKnowsTheFirmwaresClasses()
    {
        Assert.Contains($"BOARD_CLASS = '{Convert.ToHexStringLower(ModuleClass.Pe.Uuid)}'", Site("image.js"));
        Assert.Contains($"SIMULATOR_CLASS = '{Convert.ToHexStringLower(ModuleClass.Desktop.Uuid)}'", Site("image.js"));
    }

    private static string Site(string name) => File.ReadAllText(Repository.PathOf($"Host/Web/site/{name}"));

    private static bool IsOnPath(string program) => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, OperatingSystem.IsWindows() ? $"{program}.exe" : program)));

    [GeneratedRegex(@"\d+: '.*'")]
    private static partial Regex Reason();
}
