using System.CommandLine;
using Host.Cli.Labels;
using Host.Cli.Settings;

namespace Host.Cli;

internal static partial class CommandLine
{
    private static void AddLabel(Command root, Terminal terminal)
    {
        Argument<string> url = new("URL") { Description = "The URL that was read from the label." };
        Option<string?> key = new("--key") { Description = "The label's own key, in 20 hex digits.", HelpName = "HEX" };
        Option<string?> settings = new("--settings") { Description = "Derive the key from the secret in the station's settings.", HelpName = "FILE" };
        Option<string?> replayFile = new("--replay-file") { Description = "Keep each label's last time stamp here, and refuse any that is not later.", HelpName = "FILE" };
        Option<bool> json = new("--json") { Description = "Print the result as JSON." };

        Command verify = new("verify", "Check the rolling code in a label's URL. The exit code is 0 if it is right, whatever the state of the seal.") { url, key, settings, replayFile, json };
        verify.Validators.Add(result =>
        {
            if ((result.GetResult(key) is null) == (result.GetResult(settings) is null))
            {
                result.AddError("Give either --key or --settings.");
            }
        });
        verify.SetAction(parsed =>
        {
            Verifier verifier = new(terminal, parsed.GetValue(replayFile) is { } replays ? new ReplayFile(replays) : null, parsed.GetValue(json));
            return parsed.GetValue(settings) is { } path
                ? verifier.WithProfile(parsed.GetRequiredValue(url), SettingsFile.Load(path, terminal).Labels ?? throw new RefusedException($"{path} has no labels section"))
                : verifier.WithKey(parsed.GetRequiredValue(url), parsed.GetValue(key) ?? string.Empty);
        });
        root.Add(new Command("label", "Work with SIC43NT labels.") { verify });
    }
}
