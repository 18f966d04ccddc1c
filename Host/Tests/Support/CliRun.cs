using Host.Cli;

namespace Host.Tests.Support;

/// <summary>The outcome of running <c>nfcfw</c> in this process.</summary>
internal sealed record CliRun(int ExitCode, string Output, string Messages)
{
    public static CliRun Of(params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" };
        using StringWriter messages = new() { NewLine = "\n" };
        int exitCode = CommandLine.Run(arguments, new Terminal(output, messages));
        return new CliRun(exitCode, output.ToString(), messages.ToString());
    }
}
