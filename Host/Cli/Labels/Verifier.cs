using System.Text.Json;
using Firmware.Core.Labels;
using Firmware.Drivers.Sic43Nt;

namespace Host.Cli.Labels;

/// <summary>Checks a label's URL and prints the result. Each method returns the exit code.</summary>
internal sealed class Verifier(Terminal terminal, ReplayFile? replays, bool asJson)
{
    public int WithKey(string url, string keyText)
    {
        byte[] key = ParseKey(keyText);
        LabelReading reading = LabelReading.AtEndOf(url);
        if (Convert.ToHexString(key) == $"FFFFFF{reading.Uid}")
        {
            terminal.Say("warning: this is the factory key, which anyone can work out from the UID");
        }

        return Verify(reading, key);
    }

    public int WithProfile(string url, LabelProfile profile)
    {
        if (replays is not null && profile.CodeRolls != RollingCodeMode.Always)
        {
            throw new RefusedException("--replay-file needs labels.codeRolls to be \"always\": other labels repeat their time stamp");
        }

        LabelReading reading = LabelReading.From(url, profile.Url);
        return Verify(reading, new LabelKeys(profile.Secret).Derive(Convert.FromHexString(reading.Uid)).Key);
    }

    // Errors quote neither the key nor the right code.
    private static byte[] ParseKey(string text)
    {
        const int Digits = 2 * RollingCode.KeyLength;
        string digits = string.Concat(text.Where(c => c is not (':' or '-') && !char.IsWhiteSpace(c)));
        digits = digits is ['0', 'x' or 'X', ..] ? digits[2..] : digits;
        if (digits.Length == Digits && digits.All(char.IsAsciiHexDigit))
        {
            return Convert.FromHexString(digits);
        }

        string advice = digits.Length >= 2 * LabelProfile.ShortestSecret ? "; for a master secret, give the settings file with --settings" : string.Empty;
        throw new RefusedException($"--key must be the label's {Digits} hex digits{advice}");
    }

    private int Verify(LabelReading reading, byte[] key)
    {
        RollingCode expected = new(key, reading.TimeStamp);
        bool isNormal = reading.Code == expected.Code;
        bool isSecureTamper = !isNormal && reading.Code == expected.SecureTamperCode;
        if (!isNormal && !isSecureTamper)
        {
            return Refuse("wrongCode", "the code is wrong for this key and time stamp");
        }

        if (isSecureTamper && reading.IsFlaggedIntact)
        {
            return Refuse("editedFlag", "the code is that of a tampered label, but the flag is 00: the URL has been edited");
        }

        if (replays?.Record(key, reading) is { } last)
        {
            string source = last.Uid == reading.Uid ? string.Empty : $" under the same key from UID {last.Uid}";
            return Refuse("replay", $"this is a replay: time stamp {reading.TimeStamp:X8} is not later than {last.TimeStamp:X8}, accepted earlier{source}");
        }

        Accept(reading, isSecureTamper);
        return CommandLine.Success;
    }

    private void Accept(LabelReading reading, bool isSecureTamper)
    {
        string seal = reading.IsFlaggedIntact ? "intact" : reading.Flag is not null || isSecureTamper ? "tampered" : "unknown";
        if (asJson)
        {
            PrintJson(new { result = "valid", uid = reading.Uid, timeStamp = reading.TimeStamp, flag = reading.Flag, seal, sealAuthenticated = isSecureTamper });
            return;
        }

        string basis = isSecureTamper ? "the code confirms it" : reading.Flag is null ? "the URL has no flag" : $"flag {reading.Flag}, which the code does not cover";
        terminal.Print("code        valid");
        terminal.Print($"uid         {reading.Uid}");
        terminal.Print($"time stamp  {reading.TimeStamp:X8}");
        terminal.Print($"seal        {seal} ({basis})");
    }

    private int Refuse(string result, string reason)
    {
        if (asJson)
        {
            PrintJson(new { result });
        }

        terminal.Say($"nfcfw: {reason}");
        return CommandLine.Refused;
    }

    private void PrintJson(object result) => terminal.Print(JsonSerializer.Serialize(result));
}
