using System;
using Firmware.Ndef;
using Firmware.Ndef.Pairing;

namespace Samples.Ndef
{
    /// <summary>Makes a message and reads it, first the easy way and then without allocating.</summary>
    public sealed class NdefSample
    {
        private readonly NdefReader _reader = new();
        private readonly string _settingsType = "example.com:settings";

        /// <summary>Makes a message with a link, a greeting and the way onto a network.</summary>
        public static byte[] Welcome(string ssid, string key) => NdefMessage.Encode(
            new UriRecord("https://example.com/pump/7"),
            new TextRecord("Willkommen", "de"),
            new WifiRecord(new WifiCredential(ssid, key)));

        /// <summary>Prints what a phone wrote.</summary>
        public static void Show(byte[] message)
        {
            try
            {
                foreach (NdefRecord record in NdefMessage.Decode(message))
                {
                    Console.WriteLine(record switch
                    {
                        TextRecord text => text.Text,
                        UriRecord link => link.Uri,
                        _ => record.Type,
                    });
                }
            }
            catch (NdefException error)
            {
                Console.WriteLine(error.Message);
            }
        }

        /// <summary>Copies the payload of the application's own record and returns its length, or -1. This allocates nothing.</summary>
        public int FindSettings(byte[] message, int length, byte[] settings)
        {
            _reader.Reset(message, 0, length);
            while (_reader.Read())
            {
                if (_reader.Is(NdefTnf.External, _settingsType) && _reader.CopyPayload(settings, 0))
                {
                    return _reader.PayloadLength;
                }
            }

            return -1;
        }
    }
}
