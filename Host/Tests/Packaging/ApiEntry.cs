namespace Host.Tests.Packaging;

/// <summary>One promise to users, as a line of the record.</summary>
/// <param name="Line">The text that is recorded.</param>
/// <param name="RequiredBy">The line of the type or command whose users must supply this, if they must.</param>
internal sealed record ApiEntry(string Line, string? RequiredBy = null);

/// <summary>How today's API differs from the record.</summary>
internal sealed record ApiChange(string[] Breaks, string[] Additions)
{
    public static ApiChange Between(IReadOnlyCollection<string> recorded, IReadOnlyCollection<ApiEntry> current)
    {
        HashSet<string> promised = [.. recorded];
        ILookup<bool, string> added = current
            .Where(entry => !promised.Contains(entry.Line))
            .ToLookup(entry => entry.RequiredBy is not null && promised.Contains(entry.RequiredBy), entry => entry.Line);
        IEnumerable<string> gone = recorded.Except(current.Select(entry => entry.Line));

        return new ApiChange(
            [.. gone.Select(line => $"gone or changed: {line}"), .. added[true].Select(line => $"newly required of users: {line}")],
            [.. added[false]]);
    }
}
