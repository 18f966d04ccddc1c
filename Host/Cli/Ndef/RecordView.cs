using Firmware.Ndef;
using Firmware.Ndef.Pairing;
using Row = (string Label, string? Value);

namespace Host.Cli.Ndef;

/// <summary>Records for people to read. The terminal escapes the control characters in each line.</summary>
internal static class RecordView
{
    private const int PreviewBytes = 32;
    private const int PreviewCharacters = 200;

    public static IEnumerable<string> Lines(IEnumerable<NdefRecord> records)
    {
        foreach ((int index, NdefRecord record) in records.Index())
        {
            (string kind, IEnumerable<Row> rows) = Describe(record);
            yield return $"Record {index + 1}: {kind}, {Bytes(record.Payload.Length)}";
            foreach ((string label, string? value) in rows.Prepend(("ID", record.Id.Length == 0 ? null : RecordJson.IdText(record.Id))))
            {
                if (value is not null)
                {
                    yield return $"  {label,-15} {value}";
                }
            }
        }
    }

    public static string Bytes(int count) => count == 1 ? "1 byte" : $"{count:N0} bytes";

    private static (string Kind, IEnumerable<Row> Rows) Describe(NdefRecord record) => record switch
    {
        TextRecord text => ("Text", [("Text", new string(text.GetCharacters())), ("Language", text.Language), ("Encoding", text.IsUtf16 ? "UTF-16" : "UTF-8")]),
        UriRecord link => ("URI", [("URI", link.Uri)]),
        SmartPosterRecord poster => ("Smart Poster", RowsOf(poster)),
        AndroidAppRecord app => ("Android application", [("Package", app.PackageName)]),
        WifiRecord wifi => ("Wi-Fi credentials", wifi.Credentials.SelectMany(RowsOf)),
        BluetoothEpRecord classic => ("Bluetooth pairing", [("Address", classic.Address), ("Name", classic.Name), ("Class of device", Code(classic.ClassOfDevice, 6))]),
        BluetoothLeRecord le => ("Bluetooth LE pairing", RowsOf(le)),
        HandoverSelectRecord handover => ("Handover Select", RowsOf(handover)),
        DeviceInfoRecord device => ("Device Information", RowsOf(device)),
        _ => (KindOf(record.Tnf), [("Type", record.Type.Length == 0 ? null : record.Type), .. Preview(record.Payload)]),
    };

    private static string KindOf(NdefTnf tnf) => tnf switch
    {
        NdefTnf.Empty => "Empty",
        NdefTnf.WellKnown => "Well-known type",
        NdefTnf.Mime => "MIME",
        NdefTnf.AbsoluteUri => "Absolute URI",
        NdefTnf.External => "External type",
        _ => "Unknown type",
    };

    private static Row[] RowsOf(SmartPosterRecord poster) =>
    [
        ("URI", poster.Uri),
        .. poster.Titles.Select(title => ($"Title ({title.Language})", new string(title.GetCharacters()))),
        ("Action", poster.Action == PosterAction.None ? null : $"{poster.Action}"),
        ("Target size", poster.Size < 0 ? null : $"{poster.Size:N0} bytes"),
        ("Target type", poster.MediaType),
        .. poster.Icons.Select(icon => ("Icon", $"{icon.Type}, {Bytes(icon.Payload.Length)}")),
    ];

    private static Row[] RowsOf(WifiCredential credential) =>
    [
        ("SSID", RecordJson.SsidText(credential)),
        ("Authentication", credential.Authentication == WifiAuthentication.None ? null : $"{credential.Authentication}"),
        ("Encryption", credential.Encryption == WifiEncryption.None ? null : $"{credential.Encryption}"),
        ("Network key", credential.NetworkKey.Length == 0 ? null : credential.NetworkKey),
        ("MAC address", credential.MacAddress),
    ];

    private static Row[] RowsOf(BluetoothLeRecord le) =>
    [
        ("Address", le.Address is null ? null : $"{le.Address} ({(le.IsRandomAddress ? "random" : "public")})"),
        ("Name", le.Name),
        ("Role", le.Role == BluetoothLeRole.None ? null : $"{le.Role}"),
        ("Appearance", Code(le.Appearance, 4)),
    ];

    private static Row[] RowsOf(HandoverSelectRecord handover) =>
    [
        ("Version", RecordJson.VersionText(handover)),
        .. handover.Carriers.SelectMany(carrier => carrier.AuxiliaryReferences
            .Select(id => ("Auxiliary data", (string?)$"ID {RecordJson.IdText(id)}"))
            .Prepend(("Carrier", $"ID {RecordJson.IdText(carrier.Reference)}, {carrier.PowerState}"))),
        ("Error reason", Code(handover.ErrorReason, 2)),
    ];

    private static Row[] RowsOf(DeviceInfoRecord device) =>
        [("Vendor", device.Vendor), ("Model", device.Model), ("Name", device.UniqueName), ("UUID", device.Uuid), ("Firmware", device.FirmwareVersion)];

    private static string? Code(int value, int digits) => value < 0 ? null : "0x" + $"{value:X}".PadLeft(digits, '0');

    private static Row[] Preview(byte[] payload)
    {
        if (payload.Length == 0)
        {
            return [];
        }

        const string More = " ... (--json has it all)";
        string hex = string.Join(' ', payload.Take(PreviewBytes).Select(value => $"{value:X2}")) + (payload.Length > PreviewBytes ? More : "");
        string? text = SavedText.Decode(payload);
        return [("Payload", hex), ("As text", text?.Length > PreviewCharacters ? string.Concat(text.EnumerateRunes().Take(PreviewCharacters)) + More : text)];
    }
}
