using Firmware.Ndef.Bytes;

namespace Firmware.Ndef
{
    /// <summary>Text in a stated language.</summary>
    public sealed class TextRecord : NdefRecord
    {
        internal const string TypeName = "T";

        private const int Utf16Flag = 0x80;
        private const int LanguageLengthMask = 0x3F;
        private const string LanguageField = "text language";
        private const string TextField = "text";

        /// <summary>Makes a record in UTF-8, or on request in UTF-16, high byte first with a byte-order mark.</summary>
        /// <exception cref="NdefException">The language is not up to 63 ASCII characters, or the text holds U+0000.</exception>
        public TextRecord(string text, string language = "en", bool utf16 = false)
            : this(new NdefRecord(NdefTnf.WellKnown, TypeName, Encode(text, language, utf16)))
        {
        }

        internal TextRecord(NdefRecord plain)
            : base(plain)
        {
            FieldReader fields = new(Payload);
            int status = fields.Number(1, "text status");
            IsUtf16 = (status & Utf16Flag) != 0;
            Language = fields.Part(status & LanguageLengthMask, LanguageField).Within(' ', '~', LanguageField, "not printable ASCII").Text(LanguageField);
            Text = Utf8.ToText(GetCharacters());
        }

        /// <summary>Gets the text. A nanoCLR string ends at U+0000, so each one shows as U+FFFD; see <see cref="GetCharacters"/>.</summary>
        public string Text { get; }

        /// <summary>Gets the language tag, such as <c>de-CH</c>.</summary>
        public string Language { get; }

        /// <summary>Gets a value indicating whether the text is stored in UTF-16.</summary>
        public bool IsUtf16 { get; }

        /// <summary>Returns the exact text, with any U+0000.</summary>
        public char[] GetCharacters()
        {
            int start = 1 + Language.Length;
            return IsUtf16 ? Utf16.Decode(Payload, start, TextField) : new FieldReader(Payload, start, Payload.Length - start, 0).Characters(TextField);
        }

        private static byte[] Encode(string text, string language, bool utf16)
        {
            byte[] tag = Utf8.Encode(language, LanguageField);
            return new FieldWriter()
                .Limit(tag, LanguageLengthMask, LanguageField)
                .Byte(tag.Length | (utf16 ? Utf16Flag : 0))
                .Bytes(tag)
                .Bytes(utf16 ? Utf16.Encode(text, TextField) : Utf8.Encode(text, TextField))
                .ToArray();
        }
    }
}
