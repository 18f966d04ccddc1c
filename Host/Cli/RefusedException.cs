namespace Host.Cli;

/// <summary>An input was refused or a check failed. The message is shown to the user, and the exit code is 1.</summary>
internal sealed class RefusedException(string message) : Exception(message);
