using System.Collections;
using Firmware.Ndef.Bytes;

namespace Firmware.Ndef
{
    /// <summary>A link with titles, icons and hints about its target.</summary>
    public sealed class SmartPosterRecord : NdefRecord
    {
        internal const string TypeName = "Sp";

        private const string ActionType = "act";
        private const string SizeType = "s";
        private const string MediaTypeType = "t";
        private const string UriField = "poster URI";
        private const string ActionField = "poster action";
        private const string SizeField = "poster size";
        private const string MediaTypeField = "poster media type";

        /// <summary>Makes a poster. Titles are text records, and icons are MIME records with an image or a video.</summary>
        /// <exception cref="NdefException">A value cannot be encoded.</exception>
        public SmartPosterRecord(string uri, params NdefRecord[] titlesAndIcons)
            : this(uri, PosterAction.None, -1, null, titlesAndIcons)
        {
        }

        /// <summary>Makes a poster with an action, and with the size and media type of its target unless they are -1 and null.</summary>
        /// <exception cref="NdefException">A value cannot be encoded.</exception>
        public SmartPosterRecord(string uri, PosterAction action, long size, string? mediaType, params NdefRecord[] titlesAndIcons)
            : this(new NdefRecord(NdefTnf.WellKnown, TypeName, Encode(uri, action, size, mediaType, titlesAndIcons)), 0)
        {
        }

        internal SmartPosterRecord(NdefRecord plain, int depth)
            : base(plain)
        {
            string? uri = null;
            ArrayList titles = new();
            ArrayList icons = new();
            InnerMessage inner = new(Payload, 0, depth);
            while (inner.Next() is NdefRecord record)
            {
                FieldReader fields = inner.FieldsOf(record);
                if (record is UriRecord link)
                {
                    uri = uri == null ? link.Uri : throw fields.Error(UriField, "there is more than one");
                }
                else if (record is TextRecord)
                {
                    titles.Add(record);
                }
                else if (IsIcon(record))
                {
                    icons.Add(record);
                }
                else if (inner.Is(ActionType))
                {
                    Action = (PosterAction)fields.Exactly(1, ActionField).Number(1, ActionField, 0, (int)PosterAction.Edit);
                }
                else if (inner.Is(SizeType))
                {
                    Size = (fields.Exactly(4, SizeField).Number(2, SizeField) * 0x10000L) + fields.Number(2, SizeField);
                }
                else if (inner.Is(MediaTypeType))
                {
                    MediaType = fields.Text(MediaTypeField);
                }
            }

            Uri = uri ?? throw new NdefException(UriField, 0, "missing");
            Titles = (TextRecord[])titles.ToArray(typeof(TextRecord));
            Icons = (MimeRecord[])icons.ToArray(typeof(MimeRecord));
        }

        /// <summary>Gets the link.</summary>
        public string Uri { get; }

        /// <summary>Gets the titles, one for each language.</summary>
        public TextRecord[] Titles { get; }

        /// <summary>Gets what to do with the link.</summary>
        public PosterAction Action { get; } = PosterAction.None;

        /// <summary>Gets the size of the link's target in bytes, or -1.</summary>
        public long Size { get; } = -1;

        /// <summary>Gets the media type of the link's target, or null.</summary>
        public string? MediaType { get; }

        /// <summary>Gets the images and videos.</summary>
        public MimeRecord[] Icons { get; }

        private static bool IsIcon(NdefRecord record) =>
            record is MimeRecord && record.Type.Length > 6 && record.Type.Substring(0, 6).ToLower() is "image/" or "video/";

        private static byte[] Encode(string uri, PosterAction action, long size, string? mediaType, NdefRecord[] titlesAndIcons)
        {
            ArrayList records = new() { new UriRecord(uri) };
            ArrayList icons = new();
            foreach (NdefRecord record in titlesAndIcons)
            {
                ArrayList list = record is TextRecord ? records
                    : IsIcon(record) ? icons
                    : throw new NdefException("poster icon", 0, "not an image or a video");
                list.Add(record);
            }

            if (action != PosterAction.None)
            {
                records.Add(new NdefRecord(NdefTnf.WellKnown, ActionType, FieldWriter.BytesOf(1, (int)action, ActionField)));
            }

            if (size != -1)
            {
                FieldWriter fields = size is >= 0 and <= uint.MaxValue ? new() : throw new NdefException(SizeField, 0, "negative, or 4 GB or more");
                fields.Number(2, (int)(size >> 16), SizeField).Number(2, (int)(size & 0xFFFF), SizeField);
                records.Add(new NdefRecord(NdefTnf.WellKnown, SizeType, fields.ToArray()));
            }

            if (mediaType != null)
            {
                records.Add(new NdefRecord(NdefTnf.WellKnown, MediaTypeType, Utf8.Encode(mediaType, MediaTypeField)));
            }

            foreach (NdefRecord icon in icons)
            {
                records.Add(icon);
            }

            return NdefMessage.Encode((NdefRecord[])records.ToArray(typeof(NdefRecord)));
        }
    }
}
