using System.Diagnostics;
using System.Globalization;

namespace Host.Tests.Sim;

/// <summary>A program that a test has started, and that does not outlive it.</summary>
internal sealed class ChildProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly Process _process;
    private readonly Task<string> _messages;

    public ChildProcess(string program, params string[] arguments)
    {
        _process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        _messages = _process.StandardError.ReadToEndAsync();
    }

    public static ChildProcess Nfcfw(params string[] arguments) => new("dotnet", [Path.Combine(AppContext.BaseDirectory, "nfcfw.dll"), .. arguments]);

    public string ReadLine() => Await(_process.StandardOutput.ReadLineAsync()) ?? throw new InvalidOperationException(Await(_messages));

    /// <summary>Waits for the <c>ready</c> line of <c>nfcfw sim</c>, and returns the port at its end.</summary>
    public int ReadPort() => int.Parse(ReadLine().Split(':')[^1], CultureInfo.InvariantCulture);

    public (int ExitCode, string Output, string Messages) Finish()
    {
        string output = Await(_process.StandardOutput.ReadToEndAsync());
        _process.WaitForExit(Patience);
        return (_process.ExitCode, output, Await(_messages));
    }

    public void Signal(string name)
    {
        using ChildProcess kill = new("sh", "-c", $"kill -{name} {_process.Id}");
        kill.Finish();
    }

    /// <summary>Sends SIGTERM and waits for the end.</summary>
    public (int ExitCode, string Output, string Messages) Terminate()
    {
        Signal("TERM");
        return Finish();
    }

    /// <summary>Kills the program if it is still running.</summary>
    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit(Patience);
        _process.Dispose();
    }

    private static string Await(Task<string> text) => text.WaitAsync(Patience).GetAwaiter().GetResult();
}
