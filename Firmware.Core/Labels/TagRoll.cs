using System;

namespace Firmware.Core.Labels
{
    /// <summary>The tags that lie on the reader, so that each is visited once however long it stays.</summary>
    internal sealed class TagRoll
    {
        public const int Capacity = 8;

        // One missed round may be noise.
        private const int MissesUntilGone = 2;

        // A label at the edge of the field keeps dropping out, and must not be written until it wears out.
        private const int MostVisits = 3;

        private readonly Entry[] _entries = new Entry[Capacity];
        private Entry? _current;

        public TagRoll()
        {
            for (int i = 0; i < Capacity; i++)
            {
                _entries[i] = new Entry();
            }
        }

        public int Count { get; private set; }

        /// <summary>Notes that a tag is there, and says whether it needs a visit. One for which there is no room has to wait.</summary>
        public bool Note(byte[] uid, int length)
        {
            _current = Find(uid, length);
            if (_current == null)
            {
                if (Count == Capacity)
                {
                    return false;
                }

                _current = _entries[Count++];
                _current.Length = length;
                _current.VisitsLeft = MostVisits;
                Array.Copy(uid, _current.Uid, length);
            }

            _current.Rounds = 0;
            return _current.VisitsLeft > 0;
        }

        /// <summary>Counts a visit to the tag last noted.</summary>
        public void EndVisit(bool mayRetry) => _current!.VisitsLeft = mayRetry ? _current.VisitsLeft - 1 : 0;

        /// <summary>Ends a round that has met every tag in the field.</summary>
        public void EndRound()
        {
            for (int i = Count - 1; i >= 0; i--)
            {
                Entry entry = _entries[i];
                if (entry.Rounds++ == MissesUntilGone)
                {
                    _entries[i] = _entries[--Count];
                    _entries[Count] = entry;
                }
            }
        }

        // From the end, where the UIDs of one batch differ.
        private Entry? Find(byte[] uid, int length)
        {
            for (int i = 0; i < Count; i++)
            {
                Entry entry = _entries[i];
                int index = length - 1;
                while (index >= 0 && entry.Uid[index] == uid[index])
                {
                    index--;
                }

                if (index < 0 && entry.Length == length)
                {
                    return entry;
                }
            }

            return null;
        }

        private sealed class Entry
        {
            public byte[] Uid { get; } = new byte[10];

            public int Length { get; set; }

            public int VisitsLeft { get; set; }

            /// <summary>Gets or sets the number of rounds that have ended since the tag was last met.</summary>
            public int Rounds { get; set; }
        }
    }
}
