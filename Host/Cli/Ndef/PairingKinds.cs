using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Firmware.Ndef.Pairing;

namespace Host.Cli.Ndef;

/// <summary><c>ndef encode wifi</c> and <c>ndef encode bluetooth</c>.</summary>
internal static class PairingKinds
{
    private const int MaxKeyFileLength = 4096;

    public static MessageKind Wifi()
    {
        Argument<string> ssid = new("SSID") { Description = "The network's name." };
        Option<string?> key = new("--key") { Description = "The WPA2 passphrase.", HelpName = "KEY" };
        Option<string?> keyFile = new("--key-file") { Description = "A file with the passphrase, which keeps it out of the shell's history.", HelpName = "FILE" };
        Option<bool> open = new("--open") { Description = "The network has no key." };
        Command command = new("wifi", "Credentials for a Wi-Fi network.") { ssid, key, keyFile, open };
        command.Validators.Add(result =>
        {
            if (new Option[] { key, keyFile, open }.Count(option => IsGiven(result, option)) != 1)
            {
                result.AddError("Give one of --key, --key-file and --open.");
            }
        });
        return new(command, parsed =>
        {
            string name = parsed.GetRequiredValue(ssid);
            string? passphrase = parsed.GetValue(keyFile) is string path ? ReadKey(path) : parsed.GetValue(key);
            return new WifiRecord(passphrase is null
                ? new WifiCredential(name)
                : new WifiCredential(name, passphrase, WifiAuthentication.Wpa2Personal, WifiEncryption.Aes));
        });
    }

    public static MessageKind Bluetooth()
    {
        Argument<string> address = new("ADDRESS") { Description = "Such as 02:11:22:33:44:55." };
        Option<string?> name = new("--name") { Description = "The device's name.", HelpName = "NAME" };
        Option<int?> deviceClass = Number("--class", "The class of a classic device, such as 0x200414.");
        Option<bool> le = new("--le") { Description = "A Low Energy peripheral instead of a classic device." };
        Option<bool> random = new("--random") { Description = "The LE address is a random one." };
        Option<int?> appearance = Number("--appearance", "The appearance of an LE device, such as 0x03C1.");
        Command command = new("bluetooth", "Pairing data for a Bluetooth device.") { address, name, deviceClass, le, random, appearance };
        command.Validators.Add(result =>
        {
            if (IsGiven(result, le) ? IsGiven(result, deviceClass) : IsGiven(result, random) || IsGiven(result, appearance))
            {
                result.AddError("--random and --appearance need --le, and --class is for a device without it.");
            }
        });
        return new(command, parsed => parsed.GetValue(le)
            ? new BluetoothLeRecord(
                parsed.GetRequiredValue(address).Trim(), parsed.GetValue(name), parsed.GetValue(random), appearance: parsed.GetValue(appearance) ?? -1)
            : new BluetoothEpRecord(parsed.GetRequiredValue(address).Trim(), parsed.GetValue(name), parsed.GetValue(deviceClass) ?? -1));
    }

    private static bool IsGiven(CommandResult result, Option option) => result.GetResult(option) is { Implicit: false };

    private static string ReadKey(string path)
    {
        string text = SavedText.Decode(UserFile.Read(path, MaxKeyFileLength)) ?? throw new RefusedException($"{path} is not text in UTF-8 or UTF-16");
        string[] lines = [.. text.Split('\r', '\n').Where(line => !string.IsNullOrWhiteSpace(line))];
        if (lines is not [string key])
        {
            throw new RefusedException($"{path} must hold the passphrase alone, on one line");
        }

        // A passphrase may end in a space, but "echo key > file" on Windows adds one too.
        return key == key.Trim() ? key : throw new RefusedException($"{path}: the passphrase starts or ends with a space; remove it, or use --key if it belongs");
    }

    private static Option<int?> Number(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "NUMBER",
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value.Trim();
            bool isHex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
            if (int.TryParse(isHex ? text[2..] : text, isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None, CultureInfo.InvariantCulture, out int value) && value >= 0)
            {
                return value;
            }

            result.AddError($"{name}: '{text}' is not a number such as 961 or 0x03C1.");
            return null;
        },
    };
}
