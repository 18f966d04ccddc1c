using Firmware.Core.Labels;
using Firmware.Drivers.Sic43Nt;
using Xunit;
using static Host.Tests.Labels.StationRig;

namespace Host.Tests.Labels;

public class LabelProfileTests
{
    [Theory]
    [InlineData("", "must start with a scheme")]
    [InlineData("example.com/a:b", "must start with a scheme")]
    [InlineData("{uid}:", "must start with a scheme")]
    [InlineData("https://a.b/ä", "must be ASCII")]
    [InlineData("https://a.b/a b", "must be ASCII")]
    [InlineData("https://a.b/{id}", "may hold only")]
    [InlineData("https://a.b/{uid", "may hold only")]
    [InlineData("https://a.b/{code}{uid}", "may hold only")]
    [InlineData("https://a.b/?u={uid}&c={code}", "may hold only")]
    [InlineData("https://a.b/{uid}{uid}", "may hold only")]
    [InlineData("https://a.b/{tamper}{code}", "needs {uid}")]
    public void ABadTemplateIsRefused(string url, string reason) =>
        Assert.StartsWith($"Url {reason}", Plain(profile => profile.Url = url).Validate().ToString(), StringComparison.Ordinal);

    [Theory]
    [InlineData(96, null)]
    [InlineData(97, "is too long for the label by 1 character")]
    [InlineData(100_000, "is too long for the label, which holds about 140 characters")]
    public void AUrlThatDoesNotFitIsRefused(int padding, string? reason) =>
        Assert.Equal(reason, Plain(profile => profile.Url = $"https://a.b/{new string('p', padding)}{{uid}}{{tamper}}{{code}}").Validate()?.Reason);

    [Fact]
    public void ABadValueOrAContradictionNamesItsProperty()
    {
        const string NoCode = "https://a.b/{uid}";
        (string Property, Action<LabelProfile> Change)[] cases =
        [
            ("Secret", p => p.Secret = p.Secret[..15]),
            ("Secret", p => p.Secret = [.. p.Secret, .. p.Secret, 1]),
            ("Secret", p => p.Secret = new byte[32]),
            ("TamperedText", p => p.TamperedText = "00"),
            ("TamperedText", p => p.TamperedText = "F"),
            ("TamperedText", p => p.TamperedText = "#F"),
            ("AuthLimit", p => p.AuthLimit = 8),
            ("AuthLimit", p => p.AuthLimit = -1),
            ("AuthLimit", p => (p.AuthLimit, p.Protection) = (3, LabelProtection.None)),
            ("Pin", p => p.Pin = LabelPin.FieldDetect),
            ("Url", p => (p.Url, p.Protection) = ("https://a.b/{tamper}", LabelProtection.SettingsAndUrl)),
            ("CodeRolls", p => (p.Url, p.Pin, p.CodeRolls) = (NoCode, LabelPin.Unused, RollingCodeMode.UntilTampered)),
            ("FieldDetectTrigger", p => (p.Url, p.Pin, p.FieldDetectTrigger) = (NoCode, LabelPin.FieldDetect, FieldDetectTrigger.None)),
            ("HideSettings", p => (p.HideSettings, p.Protection) = (true, LabelProtection.SettingsAndUrl)),
            ("HideSettings", p => (p.HideSettings, p.Url) = (true, NoCode)),
            ("LockKey", p => (p.LockKey, p.Url) = (true, NoCode)),
        ];
        Assert.Equal(cases.Select(c => c.Property), cases.Select(c => Plain(c.Change).Validate()?.Property));
    }

    [Fact]
    public void TheStoredFormIsFixed()
    {
        LabelProfile profile = new() { Url = "a:{uid}", Secret = [.. Enumerable.Range(1, 16).Select(i => (byte)i)], LockUrl = true, AuthLimit = 5, TamperedText = "AB" };
        Assert.Equal([1, 0x0A, 1, 3, 0, 0, 3, 1, 5, 0x41, 0x42, 16, .. profile.Secret, .. "a:{uid}"u8], LabelProfileFormat.Encode(profile));
    }

    [Fact]
    public void AnyChangedByteGivesNoProfileOrOneThatEncodesToIt()
    {
        byte[] stored = LabelProfileFormat.Encode(EveryLock());
        Assert.Equal(stored, LabelProfileFormat.Encode(LabelProfileFormat.Decode([0xFF, .. stored, 0xFF], 1, stored.Length)));
        for (int index = 0; index < stored.Length; index++)
        {
            Assert.True(index > 44 || LabelProfileFormat.Decode(stored[..index], 0, index) == null);
            for (int value = 0; value < 256; value++)
            {
                byte[] changed = [.. stored];
                changed[index] = (byte)value;
                if (LabelProfileFormat.Decode(changed, 0, changed.Length) is { } profile)
                {
                    Assert.Equal(changed, LabelProfileFormat.Encode(profile));
                }
            }
        }
    }
}
