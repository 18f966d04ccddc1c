using System.Text.RegularExpressions;

namespace Host.Tests.Interpreter;

/// <summary>A result as the test launcher prints it: <c>Test passed,Type.Method.row,detail</c>.</summary>
internal sealed partial record TestOutcome(string Verdict, string Method, string Row, string Detail)
{
    /// <summary>The results among these lines.</summary>
    public static List<TestOutcome> Parse(IEnumerable<string> lines) =>
    [
        .. from line in lines
           let match = Pattern().Match(line)
           where match.Success
           select new TestOutcome(match.Groups[1].Value, match.Groups[2].Value, match.Groups[3].Value, match.Groups[4].Value),
    ];

    public override string ToString() => $"{Method}.{Row} {Verdict}: {Detail}";

    [GeneratedRegex(@"Test (passed|failed|skipped),([^,]+)\.(\d+),(.*)$")]
    private static partial Regex Pattern();
}
