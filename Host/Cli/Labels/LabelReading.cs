using System.Globalization;
using System.Text.RegularExpressions;
using Firmware.Core.Labels;
using Firmware.Drivers.Sic43Nt;

namespace Host.Cli.Labels;

/// <summary>What a label has put into its URL. <c>Flag</c> is null if the URL's template has no tamper flag.</summary>
internal sealed record LabelReading(string Uid, string? Flag, uint TimeStamp, uint Code)
{
    private const string IntactFlag = "00";

    public bool IsFlaggedIntact => Flag == IntactFlag;

    /// <summary>Takes the UID, flag, time stamp and code from the last 32 characters.</summary>
    public static LabelReading AtEndOf(string url) =>
        Find(url, hasFlag: true, after: string.Empty)
        ?? throw new RefusedException("the URL does not end with a label's 32 characters: 14 hex digits of UID, a tamper flag of 2, and 8 hex digits each of time stamp and code");

    /// <summary>Takes them from where <paramref name="template"/> has its placeholders. What comes before those may differ, as it does behind a proxy.</summary>
    public static LabelReading From(string url, string template)
    {
        const string LastPlaceholder = "{code}";
        MirrorFields fields = new LabelLayout(template).Fields;
        if (!fields.HasFlag(MirrorFields.RollingCode))
        {
            throw new RefusedException($"labels.url has no {LastPlaceholder}, so there is nothing to verify");
        }

        // A browser keeps the fragment to itself.
        string after = template[(template.IndexOf(LastPlaceholder, StringComparison.Ordinal) + LastPlaceholder.Length)..];
        bool hasFlag = fields.HasFlag(MirrorFields.Tamper);
        return Find(url, hasFlag, after) ?? Find(url, hasFlag, after.Split('#')[0])
            ?? throw new RefusedException($"the URL does not end as labels.url does: {template[template.IndexOf('{')..]}");
    }

    private static LabelReading? Find(string url, bool hasFlag, string after)
    {
        // Some readers percent-encode the URL's punctuation.
        string ending = string.Concat(after.Select(c => $"(?:{Regex.Escape(c.ToString())}|(?i:%{(int)c:X2}))"));
        string flag = hasFlag ? "(?<flag>[0-9A-Za-z]{2})" : string.Empty;
        Match match = Regex.Match(url.Trim(), $@"(?<uid>[0-9A-Fa-f]{{14}}){flag}(?<stamp>[0-9A-Fa-f]{{8}})(?<code>[0-9A-Fa-f]{{8}}){ending}\z");
        return match.Success ? new(match.Groups["uid"].Value.ToUpperInvariant(), hasFlag ? match.Groups["flag"].Value : null, Word("stamp"), Word("code")) : null;

        uint Word(string group) => uint.Parse(match.Groups[group].Value, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
    }
}
