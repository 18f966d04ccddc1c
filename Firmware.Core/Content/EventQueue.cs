namespace Firmware.Core.Content
{
    internal enum ContentEvent
    {
        FieldOn,
        FieldOff,
        MessageRead,
        MessageWritten,
    }

    /// <summary>Carries events from the hot path to a slice, where the application's handlers may take their time.</summary>
    internal sealed class EventQueue
    {
        private const int Capacity = 16;

        private readonly byte[] _events = new byte[Capacity];
        private int _first;
        private int _count;

        public bool IsEmpty => _count == 0;

        /// <summary>Adds an event. A full queue loses its oldest, so the latest state always gets through.</summary>
        public void Add(ContentEvent happened)
        {
            if (_count == Capacity)
            {
                Take();
            }

            _events[(_first + _count++) % Capacity] = (byte)happened;
        }

        public ContentEvent Take()
        {
            ContentEvent oldest = (ContentEvent)_events[_first];
            _first = (_first + 1) % Capacity;
            _count--;
            return oldest;
        }
    }
}
