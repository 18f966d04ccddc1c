using System.Text;
using Firmware.Ndef;
using Xunit;
using static Host.Tests.Ndef.Messages;
using Theirs = Iot.Device.Ndef;

namespace Host.Tests.Ndef;

/// <summary>Cross-checks with the NDEF classes of dotnet/iot, which do not join chunks.</summary>
public sealed class DotNetIotTests
{
    [Fact]
    public void TheyReadOurFraming()
    {
        Random random = new(7);
        for (int i = 0; i < 300; i++)
        {
            NdefRecord[] records = random.Records();

            Theirs.NdefMessage read = new(NdefMessage.Encode(records));

            Assert.Equal(records.Select(Summary), read.Records.Select(SummaryOf));
        }
    }

    [Fact]
    public void WeReadTheirFraming()
    {
        Random random = new(8);
        for (int i = 0; i < 300; i++)
        {
            // Their writer leaves zeros where the ID belongs, so only its length is compared.
            NdefRecord[] records = random.Records();
            Array.ForEach(records, record => Array.Clear(record.Id));
            byte[] ours = NdefMessage.Encode(records);

            byte[] theirs = Serialize([.. new Theirs.NdefMessage(ours).Records]);

            Assert.Equal(records.Select(Summary), Walk(theirs));
        }
    }

    [Fact]
    public void TextAndMediaCrossBothWays()
    {
        Random random = new(9);
        for (int i = 0; i < 300; i++)
        {
            string text = random.Text(random.Next(1, 300));
            byte[] data = random.Bytes(random.Next(1, 600));

            NdefRecord[] ours = NdefMessage.Decode(Serialize(new Theirs.TextRecord(text, "de-CH", Encoding.UTF8), new Theirs.MediaRecord("image/png", data)));
            Theirs.NdefMessage theirs = new(NdefMessage.Encode(new TextRecord(text, "de-CH"), new MimeRecord("image/png", data)));

            Theirs.TextRecord theirText = new(theirs.Records[0]);
            Assert.Equal((text, "de-CH"), (theirText.Text, theirText.LanguageCode));
            Assert.Equal((text, "de-CH"), (((TextRecord)ours[0]).Text, ((TextRecord)ours[0]).Language));
            Assert.Equal(("image/png", "image/png"), (ours[1].Type, new Theirs.MediaRecord(theirs.Records[1]).PayloadType));
            Assert.Equal([data, data], [ours[1].Payload, theirs.Records[1].Payload]);
        }
    }

    [Fact]
    public void EveryUriPrefixCodeCrossesBothWays()
    {
        for (int code = 0; code <= 0x23; code++)
        {
            Theirs.UriRecord made = new((Theirs.UriType)code, "x");

            UriRecord ours = Only<UriRecord>(Serialize(made));
            Theirs.UriRecord read = new(new Theirs.NdefMessage(NdefMessage.Encode(new UriRecord(ours.Uri))).Records[0]);

            Assert.Equal((code, "x"), ((int)read.UriType, read.Uri));
        }
    }

    private static string SummaryOf(Theirs.NdefRecord record) =>
        Summary((NdefTnf)record.Header.TypeNameFormat, record.Header.PayloadType ?? [], record.Header.PayloadId ?? [], record.Payload ?? []);

    private static byte[] Serialize(params Theirs.NdefRecord[] records)
    {
        Theirs.NdefMessage message = new();
        message.Records.AddRange(records);
        byte[] bytes = new byte[message.Length];
        message.Serialize(bytes);
        return bytes;
    }
}
