using Firmware.Drivers.Sic43Nt;
using Firmware.Ndef;

namespace Firmware.Core.Labels
{
    /// <summary>A URL template as it lies in a label: the pages to write, and where the mirror goes.</summary>
    internal sealed class LabelLayout
    {
        // The longest URL that can fit has under 200 characters, placeholders and all.
        private const int LongestTemplate = 200;

        private readonly string _before = string.Empty;
        private readonly string _after = string.Empty;

        public LabelLayout(string template)
        {
            Fault = FindBadText(template);
            if (Fault != null)
            {
                return;
            }

            int start = template.IndexOf('{');
            _before = start < 0 ? template : template.Substring(0, start);
            _after = start < 0 ? string.Empty : template.Substring(start);
            Fields = Take(ref _after, "{uid}", MirrorFields.Uid) | Take(ref _after, "{tamper}", MirrorFields.Tamper) | Take(ref _after, "{code}", MirrorFields.RollingCode);
            int mirrored = Sic43NtConfiguration.LengthOf(Fields);
            string stored = UrlWith(mirrored == 0 ? string.Empty : new string('0', mirrored));
            byte[] message = NdefMessage.Encode(new UriRecord(stored));
            int excess = message.Length - Sic43NtNdef.LongestMessage;
            if (stored.IndexOf('{') >= 0 || stored.IndexOf('}') >= 0)
            {
                Fault = "may hold only the placeholders {uid}{tamper}{code}, side by side and in that order";
            }
            else if (excess > 0)
            {
                Fault = "is too long for the label by " + excess.ToString() + (excess == 1 ? " character" : " characters");
            }
            else
            {
                UserPages = Sic43NtNdef.UserPages(message, DynamicLockStyle.Style1);
                MirrorAddress = mirrored == 0 ? 0 : Sic43NtNdef.MessageAddress + message.Length - _after.Length - mirrored;
            }
        }

        /// <summary>Gets why the template is refused, or null.</summary>
        public string? Fault { get; }

        public MirrorFields Fields { get; }

        /// <summary>Gets the address of the first placeholder, or 0 if there is none.</summary>
        public int MirrorAddress { get; }

        /// <summary>Gets the pages from page 4 on, with zeros in ASCII under the mirror.</summary>
        public byte[] UserPages { get; } = new byte[0];

        public string UrlWith(string mirrored) => _before + mirrored + _after;

        private static string? FindBadText(string template)
        {
            if (template.Length > LongestTemplate)
            {
                return "is too long for the label, which holds about 140 characters";
            }

            foreach (char character in template.ToCharArray())
            {
                if (!Ascii.IsVisible(character))
                {
                    return "must be ASCII without spaces: percent-encode other characters";
                }
            }

            int colon = template.IndexOf(':');
            int slash = template.IndexOf('/');
            int brace = template.IndexOf('{');
            return colon > 0 && (slash < 0 || colon < slash) && (brace < 0 || colon < brace) ? null : "must start with a scheme, such as https://";
        }

        private static MirrorFields Take(ref string text, string placeholder, MirrorFields field)
        {
            if (text.Length < placeholder.Length || text.Substring(0, placeholder.Length) != placeholder)
            {
                return MirrorFields.None;
            }

            text = text.Length == placeholder.Length ? string.Empty : text.Substring(placeholder.Length);
            return field;
        }
    }
}
