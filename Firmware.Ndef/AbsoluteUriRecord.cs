namespace Firmware.Ndef
{
    /// <summary>Data whose format a URI names, which is the record's <see cref="NdefRecord.Type"/>. For a link, use <see cref="UriRecord"/>.</summary>
    public sealed class AbsoluteUriRecord : NdefRecord
    {
        /// <summary>Makes a record that owns <paramref name="payload"/> from now on.</summary>
        /// <exception cref="NdefException">The URI has no scheme, or is not up to 255 ASCII characters.</exception>
        public AbsoluteUriRecord(string uri, byte[] payload)
            : base(NdefTnf.AbsoluteUri, RecordTypes.Check(uri, ':', "https://example.com/format"), payload)
        {
        }

        internal AbsoluteUriRecord(NdefRecord plain)
            : base(plain)
        {
        }
    }
}
