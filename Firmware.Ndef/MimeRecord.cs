namespace Firmware.Ndef
{
    /// <summary>Data of a media type, which is the record's <see cref="NdefRecord.Type"/>.</summary>
    public class MimeRecord : NdefRecord
    {
        /// <summary>Makes a record that owns <paramref name="payload"/> from now on.</summary>
        /// <exception cref="NdefException">The type is not of the form <c>text/plain</c>.</exception>
        public MimeRecord(string mediaType, byte[] payload)
            : base(NdefTnf.Mime, RecordTypes.Check(mediaType, '/', "text/plain"), payload)
        {
        }

        internal MimeRecord(NdefRecord plain)
            : base(plain)
        {
        }
    }
}
