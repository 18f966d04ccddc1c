namespace Firmware.Ndef
{
    /// <summary>Chooses the class for a record's type.</summary>
    internal static class RecordTypes
    {
        public static NdefRecord Decode(NdefReader reader, NdefRecord plain, int depth) =>
            reader.Is(NdefTnf.WellKnown, TextRecord.TypeName) ? new TextRecord(plain)
            : reader.Is(NdefTnf.WellKnown, UriRecord.TypeName) ? new UriRecord(plain)
            : plain;
    }
}
