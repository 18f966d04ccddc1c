using Firmware.Ndef.Bytes;

namespace Firmware.Ndef
{
    /// <summary>
    /// A record of any type. The classes derived from it decode the payload once, when they are made, and keep it as it came:
    /// fields that they do not know survive encoding.
    /// </summary>
    public class NdefRecord
    {
        /// <summary>Makes a record that owns <paramref name="payload"/> from now on.</summary>
        /// <exception cref="NdefException">The type or the payload does not suit <paramref name="tnf"/>.</exception>
        public NdefRecord(NdefTnf tnf, string type, byte[] payload)
        {
            Tnf = tnf;
            Type = type;
            TypeBytes = Utf8.Encode(type, "type");
            Payload = payload;
            Id = new byte[0];
            Fault fault = RecordHeader.Check(tnf, TypeBytes, null, payload.Length > 0);
            if (fault != Fault.None)
            {
                throw NdefCodec.Describe(fault, 0)!;
            }
        }

        private protected NdefRecord(NdefRecord plain)
        {
            Tnf = plain.Tnf;
            Type = plain.Type;
            TypeBytes = plain.TypeBytes;
            Payload = plain.Payload;
            Id = plain.Id;
        }

        /// <summary>Gets the type name format.</summary>
        public NdefTnf Tnf { get; }

        /// <summary>Gets the type, such as <c>T</c> or <c>text/plain</c>.</summary>
        public string Type { get; }

        /// <summary>Gets or sets the ID: up to 255 bytes, which need not be text.</summary>
        public byte[] Id { get; set; }

        /// <summary>Gets the payload itself, not a copy.</summary>
        public byte[] Payload { get; }

        internal byte[] TypeBytes { get; }
    }
}
