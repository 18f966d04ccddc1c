using Firmware.Core.Settings;
using Host.Cli.Settings;
using Host.Tests.Support;
using Xunit;

namespace Host.Tests.Settings;

/// <summary>Runs the settings commands on files in a scratch folder. In the JSON, ' stands for " and SECRET for a fresh secret.</summary>
internal sealed class SettingsFolder : IDisposable
{
    public const string Labels = "'url': 'https://example.com/?d={uid}{tamper}{code}', 'secret': 'SECRET'";

    public TempFolder Folder { get; } = new();

    public string Secret { get; } = MasterSecret.Create();

    public string Source => Folder["board.json"];

    public string Compiled => Folder[SettingsFormat.FileName];

    public string Expand(string json) => json.Replace('\'', '"').Replace("SECRET", Secret);

    public string Write(string json) => Folder.Write("board.json", Expand(json));

    public CliRun Compile(params string[] options) => CliRun.Of(["settings", "compile", Source, "--output", Compiled, .. options]);

    public BoardSettings Accept(string json)
    {
        Write(json);
        CliRun run = Compile();
        Assert.True(run.ExitCode == 0, run.Messages);
        return SettingsFormat.Decode(File.ReadAllBytes(Compiled), out _);
    }

    /// <summary>Returns the errors, without the file's name.</summary>
    public string[] Refuse(string json)
    {
        Write(json);
        CliRun run = Compile();
        Assert.Equal(1, run.ExitCode);
        Assert.False(File.Exists(Compiled));
        AssertSecretHidden(run);
        return run.Messages.Replace($"{Source}, ", "").Split('\n')[..^2];
    }

    public void AssertSecretHidden(CliRun run)
    {
        const int Telling = 8;
        string shown = run.Output + run.Messages;
        Assert.DoesNotContain(Enumerable.Range(0, Secret.Length - Telling + 1), at => shown.Contains(Secret.Substring(at, Telling), StringComparison.OrdinalIgnoreCase));
    }

    public void Dispose() => Folder.Dispose();
}
