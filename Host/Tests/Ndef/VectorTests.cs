using System.Text.Json.Nodes;
using Firmware.Ndef;
using Firmware.Ndef.Pairing;
using Host.Cli.Ndef;
using Host.Tests.Support;
using Xunit;

namespace Host.Tests.Ndef;

/// <summary>Vectors/ndef.json: model-composed messages, each compared with what ndeflib makes of it.</summary>
public sealed class VectorTests
{
    private static readonly Dictionary<string, string> ByName = Messages.Vectors.ToDictionary(vector => (string)vector["name"], vector => vector.ToJsonString());

    // These have another byte order or mark, no abbreviation, or no Wi-Fi version element.
    private static readonly string[] OtherEncodings = ["text-utf16-le-bom", "text-utf16-no-bom", "uri-unabbreviated-https", "wifi-open", "wifi-two-credentials"];

    public static TheoryData<string> Names => [.. ByName.Keys];

    public static TheoryData<string> ValidNames => [.. ByName.Keys.Where(name => (bool)JsonNode.Parse(ByName[name])["valid"])];

    [Theory]
    [MemberData(nameof(Names))]
    public void DecodesAsExpected(string name)
    {
        JsonNode vector = JsonNode.Parse(ByName[name]);
        bool valid = (bool)vector["valid"];

        CliRun json = CliRun.Of("ndef", "decode", "--hex", (string)vector["hex"], "--json");
        CliRun view = CliRun.Of("ndef", "decode", "--hex", (string)vector["hex"]);

        Assert.Equal(vector["records"].ToJsonString(), JsonNode.Parse(json.Output).ToJsonString());
        Assert.Equal((valid ? 0 : 1, valid ? 0 : 1), (json.ExitCode, view.ExitCode));
        Assert.Matches(valid ? "^$" : @" at byte \d+: ", json.Messages);
        Assert.Equal(vector["records"].AsArray().Count, view.Output.Split('\n').Count(line => line.StartsWith("Record ", StringComparison.Ordinal)));
    }

    [Theory]
    [MemberData(nameof(ValidNames))]
    public void EncodesAgainFromTheDecodedFields(string name)
    {
        NdefRecord[] records = NdefMessage.Decode(Messages.BytesOf(JsonNode.Parse(ByName[name])));
        NdefRecord[] remade = [.. records.Select(Remake)];

        NdefRecord[] again = NdefMessage.Decode(NdefMessage.Encode(remade));

        Assert.Equal(records.Select(Fields), again.Select(Fields));
        if (!OtherEncodings.Contains(name))
        {
            Assert.Equal(records.Select(Messages.Summary), again.Select(Messages.Summary));
        }
    }

    private static string Fields(NdefRecord record) => $"{record.GetType()} {RecordJson.Of(record)["decoded"]}";

    private static NdefRecord Remake(NdefRecord record)
    {
        NdefRecord remade = record switch
        {
            TextRecord r => new TextRecord(r.Text, r.Language, r.IsUtf16),
            UriRecord r => new UriRecord(r.Uri),
            SmartPosterRecord r => new SmartPosterRecord(r.Uri, r.Action, r.Size, r.MediaType, [.. r.Titles, .. r.Icons]),
            WifiRecord r => new WifiRecord([.. r.Credentials.Select(c => new WifiCredential(c.Ssid, c.NetworkKey, c.Authentication, c.Encryption, c.MacAddress))]),
            BluetoothEpRecord r => new BluetoothEpRecord(r.Address, r.Name, r.ClassOfDevice),
            BluetoothLeRecord r => new BluetoothLeRecord(r.Address, r.Name, r.IsRandomAddress, r.Role, r.Appearance),
            HandoverSelectRecord r => new HandoverSelectRecord(r.Carriers, r.Version),
            DeviceInfoRecord r => new DeviceInfoRecord(r.Vendor, r.Model, r.UniqueName, r.Uuid, r.FirmwareVersion),
            AndroidAppRecord r => new AndroidAppRecord(r.PackageName),
            ExternalRecord r => new ExternalRecord(r.Type, r.Payload),
            AbsoluteUriRecord r => new AbsoluteUriRecord(r.Type, r.Payload),
            MimeRecord r => new MimeRecord(r.Type, r.Payload),
            _ => new NdefRecord(record.Tnf, record.Type, record.Payload),
        };
        remade.Id = record.Id;
        return remade;
    }
}
