using Firmware.Core.Loop;
using Firmware.Drivers.Ports;
using Firmware.Ndef;
using Firmware.Update;

namespace Firmware.Core.Content
{
    /// <summary>The content's slow work: commits, the application's replacements, and events.</summary>
    internal sealed class ContentJob : Job
    {
        /// <summary>A message in a file of this name becomes the content at boot, and the file is deleted.</summary>
        public const string ImportFile = "content.ndef";

        // Longer than reading a full message. Past it, a reader that never rests no longer holds a commit up.
        private const int LongestWaitForQuietMicroseconds = 10_000_000;
        private const int CopyLength = 256;

        private readonly IStorage? _storage;
        private readonly IClock _clock;
        private readonly FirmwareStatus _status;
        private readonly MessageRouter _router;
        private readonly EventQueue _events = new();
        private readonly byte[] _copy = new byte[CopyLength];
        private ContentSource? _source;
        private bool _isInSource;
        private int _sourceLength;
        private int _copied;
        private int _storeWritesAtCopy;
        private int _commitsReported;
        private int _failuresReported;
        private long _commitBy;

        /// <param name="writeLength">The MLc that readers are offered.</param>
        public ContentJob(IStorage? storage, int writeLength, IClock clock, FirmwareStatus status)
        {
            _storage = storage;
            _clock = clock;
            _status = status;
            Capacity = storage == null ? MemoryStorage.FileCapacity : ContentFile.MaxLength;
            Store = new ContentStore(storage ?? new MemoryStorage(), NdefMessage.Encode(new TextRecord("nfcfw is running. Write a message to this tag.")));
            _router = new MessageRouter(Store);
            Application = new NdefApplication(Store, _router, _events, Capacity, writeLength);
        }

        public delegate void Handler(ContentEvent happened);

        public event Handler? Happened;

        public int Capacity { get; }

        public ContentStore Store { get; }

        public NdefApplication Application { get; }

        public INdefChannel? Channel
        {
            get => _router.Channel;
            set => _router.Channel = value;
        }

        public bool IsReadOnly
        {
            get => _router.IsContentReadOnly;
            set => _router.IsContentReadOnly = value;
        }

        /// <summary>Gets a value indicating whether a restart now would lose a message that a reader has written.</summary>
        public bool IsCommitPending => !Store.IsDurable;

        public bool IsReplacing => _source != null;

        public override long WorkDueAt
        {
            get
            {
                _commitBy = Store.IsDurable ? Never : _commitBy == Never ? _clock.Microseconds + LongestWaitForQuietMicroseconds : _commitBy;
                return HasNews || Store.HasChores || CanCopy ? 0 : Never;
            }
        }

        public override bool WorkNeedsQuiet => !HasNews && _clock.Microseconds < _commitBy;

        private bool HasNews => !_events.IsEmpty || _commitsReported != Store.Commits || _failuresReported != _router.Failures;

        // A reader remembers NLEN, so the message must not change under it.
        private bool CanCopy => _source != null && !Application.IsReaderPresent;

        public override void Start()
        {
            _commitBy = Never;
            if (!Store.Load())
            {
                _status.ReportFault("content: the stored message is damaged; serving a placeholder");
            }

            if (_storage == null)
            {
                _status.Log.Write("storage: none; content is limited to " + Capacity + " bytes and lost at power-off, and updates are off");
            }
            else
            {
                Import(_storage.GetFile(ImportFile));
            }
        }

        /// <summary>Has the store take a message from <paramref name="source"/>, in slices, while no reader is present.</summary>
        public void Replace(int length, ContentSource source)
        {
            _source = source;
            _sourceLength = length;
            _copied = 0;
        }

        public override void Work()
        {
            if (!_events.IsEmpty)
            {
                ContentEvent happened = _events.Take();
                Happened?.Invoke(happened);
            }
            else if (_commitsReported != Store.Commits)
            {
                _commitsReported = Store.Commits;
                _events.Add(ContentEvent.MessageWritten);
            }
            else if (_failuresReported != _router.Failures)
            {
                _failuresReported = _router.Failures;
                ReportStorageFailure();
            }
            else if (Store.HasChores)
            {
                Store.DoChore();
            }
            else if (CanCopy)
            {
                Copy();
            }
        }

        // A source that throws is not asked again.
        public override void Recover()
        {
            if (_isInSource)
            {
                _isInSource = false;
                _source = null;
                Store.Abandon();
            }
        }

        private void Copy()
        {
            // A reader's write in between has used the buffer and the spare slot, so start again.
            if (_copied == 0 || _storeWritesAtCopy != _router.StoreWrites)
            {
                _copied = 0;
                _storeWritesAtCopy = _router.StoreWrites;
                Store.Begin();
            }

            int count = _sourceLength - _copied < CopyLength ? _sourceLength - _copied : CopyLength;
            _isInSource = true;
            _source!(_copied, _copy, count);
            _isInSource = false;
            if (!Store.Write(_copied, _copy, 0, count))
            {
                _source = null;
                Store.Abandon();
                ReportStorageFailure();
            }
            else if ((_copied += count) == _sourceLength)
            {
                Store.Complete(_sourceLength);
                _source = null;
            }
        }

        private void Import(IStorageFile file)
        {
            if (!file.Open(OpenMode.Read))
            {
                return;
            }

            int length = file.Length;
            if (length == 0 || length > Capacity)
            {
                file.Close();
                _status.ReportFault("content: " + ImportFile + " has " + length + " bytes, not 1 to " + Capacity + "; ignored");
                return;
            }

            bool copied = true;
            Store.Begin();
            for (int position = 0; position < length && copied; position += CopyLength)
            {
                int count = length - position < CopyLength ? length - position : CopyLength;
                copied = file.Read(position, _copy, 0, count) && Store.Write(position, _copy, 0, count);
            }

            if (copied)
            {
                Store.Complete(length);
                Store.FinishChores();
            }

            // A file that is left is imported again, which is harmless only as long as nothing newer has been stored.
            _commitsReported = Store.Commits;
            if (Store.Commits == 0 || !file.Delete())
            {
                file.Close();
                Store.Abandon();
                _status.ReportFault("content: storage failed while importing " + ImportFile + "; trying again at the next boot");
            }
        }

        private void ReportStorageFailure() => _status.ReportFault("content: storage failed or is full; the previous message is kept");
    }
}
