using System.Text.Json;
using System.Text.RegularExpressions;

namespace Host.Cli.Settings;

/// <summary>The names in a settings file.</summary>
internal static partial class FieldName
{
    private const int LongestShown = 40;

    /// <summary>Spells a C# name as the file does.</summary>
    public static string Of(string member) => JsonNamingPolicy.CamelCase.ConvertName(member);

    public static string Join(string section, string name) => section.Length == 0 ? name : $"{section}.{name}";

    /// <summary>Returns a name that the user wrote, unless a slip of the editor may have made the secret a name.</summary>
    public static string Shown(string name) => name.Length is 0 or > LongestShown || HexRun().IsMatch(name) ? "(a name)" : name;

    /// <summary>Returns the known name that <paramref name="name"/> most likely stands for, or null.</summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        string typed = name.ToLowerInvariant();
        return typed.Length is < 2 or > LongestShown ? null : known
            .Select(candidate => (Name: candidate, Distance: Distance(typed, candidate.ToLowerInvariant())))
            .Where(match => match.Distance <= 1 + (typed.Length / 4) || match.Name.Contains(typed, StringComparison.OrdinalIgnoreCase) || typed.Contains(match.Name, StringComparison.OrdinalIgnoreCase))
            .OrderBy(match => match.Distance)
            .Select(match => match.Name)
            .FirstOrDefault();
    }

    // Levenshtein's, a row at a time.
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int i = 1; i < row.Length; i++)
            {
                (diagonal, row[i]) = (row[i], Math.Min(diagonal + (letter == b[i - 1] ? 0 : 1), Math.Min(row[i], row[i - 1]) + 1));
            }
        }

        return row[^1];
    }

    [GeneratedRegex("[0-9A-Fa-f]{8}")]
    private static partial Regex HexRun();
}
