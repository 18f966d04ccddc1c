using System.Text.RegularExpressions;

namespace Host.Tests.Interpreter;

/// <summary>A result as the test launcher prints it: <c>Test passed,Type.Method.row,detail</c>.</summary>
internal sealed partial record TestOutcome(string Verdict, string Method, string Row, string Detail)
{
    /// <summary>Returns null for any other line.</summary>
    public static TestOutcome? Parse(string line) =>
        Pattern().Match(line) is { Success: true, Groups: var parts } ? new(parts[1].Value, parts[2].Value, parts[3].Value, parts[4].Value) : null;

    public override string ToString() => $"{Method}.{Row} {Verdict}: {Detail}";

    [GeneratedRegex(@"Test (passed|failed|skipped),([^,]+)\.(\d+),(.*)$")]
    private static partial Regex Pattern();
}
