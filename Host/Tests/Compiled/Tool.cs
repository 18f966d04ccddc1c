using System.Diagnostics;

namespace Host.Tests.Compiled;

/// <summary>Runs a program to its end.</summary>
internal static class Tool
{
    /// <summary>Returns what the program printed. Throws, with that text, if it fails or overruns.</summary>
    public static string Run(string program, IEnumerable<string> arguments, TimeSpan limit)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> errors = process.StandardError.ReadToEndAsync();

        bool finished = process.WaitForExit(limit);
        if (!finished)
        {
            process.Kill(entireProcessTree: true);
        }

        string text = (output.Result + errors.Result).ReplaceLineEndings("\n");
        if (finished && process.ExitCode == 0)
        {
            return text;
        }

        string outcome = finished ? $"exited with {process.ExitCode}" : $"was stopped after {limit}";
        throw new InvalidOperationException($"{Path.GetFileName(program)} {outcome}:\n{text}");
    }
}
