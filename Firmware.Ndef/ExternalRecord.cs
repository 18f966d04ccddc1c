namespace Firmware.Ndef
{
    /// <summary>An application's own data, under a type such as <c>example.com:settings</c>.</summary>
    public class ExternalRecord : NdefRecord
    {
        /// <summary>Makes a record that owns <paramref name="payload"/> from now on. Android matches the type in lower case.</summary>
        /// <exception cref="NdefException">The type is not of the form <c>domain:name</c>.</exception>
        public ExternalRecord(string type, byte[] payload)
            : base(NdefTnf.External, RecordTypes.Check(type, ':', "example.com:name"), payload)
        {
        }

        internal ExternalRecord(NdefRecord plain)
            : base(plain)
        {
        }
    }
}
