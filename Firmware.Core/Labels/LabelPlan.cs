using System;
using Firmware.Drivers.Sic43Nt;
using Firmware.Drivers.Storage;

namespace Firmware.Core.Labels
{
    /// <summary>Compares a label with the profile, and lists the writes that close the gap.</summary>
    /// <remarks>
    /// A label may leave at any moment, and the page being written may end up old, new, mixed or blank. The station keeps
    /// no record, so the order of the writes has to make every such state one that the next visit can finish.
    /// <list type="number">
    /// <item>The key and the password, which cannot be read back, come before everything that can. So a label whose URL
    /// and settings are in place has them, and any other label gets them again.</item>
    /// <item>The password is tried before AUTH0 makes it necessary, and the URL is whole by then. So a protected label
    /// always shows that it is ours, by its code or by its URL.</item>
    /// <item>What cannot be undone, or hides the settings, waits until the label has been reset and its code checked.</item>
    /// <item>Each lock comes after what it locks, and the page with PROT, CFGLOCK and AUTHLIM comes last.</item>
    /// </list>
    /// </remarks>
    internal sealed class LabelPlan
    {
        /// <summary>Stands in <see cref="Steps"/> for PWD_AUTH. Page 0 is never written.</summary>
        public const int Authenticate = 0;

        /// <summary>Stands in <see cref="Steps"/> for an early write of the second configuration page, held in <see cref="Target"/> as page 1.</summary>
        public const int StartRecording = 1;

        private const int PageSize = Sic43NtPage.Size;

        // The access byte of a capability container, which only ever gains bits.
        private const uint ReadOnlyAccess = 0x0F00_0000;

        private readonly LabelProfile _profile;
        private readonly LabelSnapshot _label;
        private readonly MirrorFields _fields;
        private readonly int _mirrorAddress;
        private readonly int _endPage;
        private readonly uint _container;
        private readonly Sic43NtLocks _locks = new();
        private readonly Sic43NtConfiguration _wanted = new();
        private readonly Sic43NtConfiguration _final = new();
        private long _differingPages;
        private bool _settingsMatch;
        private bool _recordsTamper;
        private bool _cannotFinish;

        public LabelPlan(LabelProfile profile, LabelSnapshot label)
        {
            LabelLayout layout = new(profile.Url);
            _profile = profile;
            _label = label;
            _fields = layout.Fields;
            _mirrorAddress = layout.MirrorAddress;
            _endPage = Sic43NtPage.FirstUser + (layout.UserPages.Length / PageSize);
            _container = BitConverter.ToUInt32(Sic43NtNdef.CapabilityContainer(profile.LockUrl), 0);
            layout.UserPages.CopyTo(Target, Sic43NtPage.FirstUser * PageSize);
            for (int page = Sic43NtPage.Otp; profile.LockUrl && page <= Sic43NtPage.LastUser; page++)
            {
                _locks.Lock(page);
            }

            if (profile.LockKey)
            {
                _locks.Lock(Sic43NtPage.Key);
            }

            if (profile.LockTimeStamp)
            {
                _locks.Lock(Sic43NtPage.InitialValue);
            }
        }

        /// <summary>Gets what to write, at the addresses of the label's memory.</summary>
        public byte[] Target { get; } = new byte[Sic43NtPage.InitialValue * PageSize];

        /// <summary>Gets the pages to write, in order.</summary>
        public byte[] Steps { get; } = new byte[Sic43NtPage.InitialValue];

        public int StepCount { get; private set; }

        /// <summary>Gets a value indicating whether the URL and the settings are in place.</summary>
        public bool IsSetUp => _differingPages == 0 && _settingsMatch;

        /// <summary>Gets a value indicating whether the label has its capability container.</summary>
        public bool IsFormatted => (_label.Page(Sic43NtPage.Otp) | ReadOnlyAccess) == (_container | ReadOnlyAccess);

        /// <summary>Gets a value indicating whether the label may be sent our password: it has our key, or our URL and no limit on attempts.</summary>
        public bool IsOurs => _label.CodeIsRight || (_differingPages == 0 && _label.Configuration.AuthLimit == 0);

        /// <summary>Sets what the profile decides, apart from PROT, CFGLOCK and AUTHLIM.</summary>
        public void Apply(Sic43NtConfiguration configuration)
        {
            LabelProfile profile = _profile;
            bool detects = profile.Pin == LabelPin.FieldDetect;
            bool hasSeal = profile.Pin == LabelPin.Tamper;
            configuration.FieldDetectTrigger = detects ? profile.FieldDetectTrigger : FieldDetectTrigger.None;
            configuration.FieldDetectOutput = detects ? profile.FieldDetectOutput : FieldDetectOutput.OpenDrain;
            configuration.SleepEnabled = profile.Pin == LabelPin.Sleep;
            configuration.TamperMode = hasSeal;
            configuration.TamperBias = hasSeal ? profile.TamperBias : TamperBias.Nanoamps6400;
            configuration.TamperCheckAtPowerUpOnly = hasSeal && profile.TamperCheckAtPowerUpOnly;
            configuration.RecordTamper = hasSeal && profile.RecordTamper;
            configuration.Tdata0 = (byte)profile.TamperedText[0];
            configuration.Tdata1 = (byte)profile.TamperedText[1];
            configuration.MirrorFields = _fields;
            configuration.MirrorAddress = _mirrorAddress;
            configuration.RollingCodeMode = profile.CodeRolls;
            configuration.LockStyle = DynamicLockStyle.Style1;
            configuration.FirstProtectedPage = profile.Protection == LabelProtection.None ? Sic43NtConfiguration.NoProtectedPage
                : profile.Protection == LabelProtection.Settings ? Sic43NtPage.DynamicLock
                : Sic43NtPage.FirstUser;
        }

        /// <summary>Finds the pages of the URL that differ. What lies under the label's mirror cannot be seen, and passes.</summary>
        public void CompareUrl()
        {
            byte[] found = _label.Memory;
            int start = _label.Configuration.MirrorAddress;
            int end = start + _label.Configuration.MirrorLength;
            byte[] target = Target;
            _differingPages = 0;
            for (int page = Sic43NtPage.FirstUser; page < _endPage; page++)
            {
                int address = page * PageSize;
                uint difference = BitConverter.ToUInt32(found, address) ^ BitConverter.ToUInt32(target, address);
                for (; difference != 0; difference >>= 8, address++)
                {
                    if ((difference & 0xFF) != 0 && (address < start || address >= end))
                    {
                        _differingPages |= 1L << page;
                        break;
                    }
                }
            }
        }

        public void CompareSettings()
        {
            _wanted.CopyFrom(_label.Configuration.Bytes, 0);
            Apply(_wanted);

            // Recording a torn seal cannot be undone, so it is switched on with the locks.
            _recordsTamper = _wanted.RecordTamper;
            _wanted.RecordTamper &= _label.Configuration.RecordTamper;
            _settingsMatch = BitConverter.ToInt64(_wanted.Bytes, 0) == BitConverter.ToInt64(_label.Configuration.Bytes, 0);
        }

        /// <summary>Lists the writes that can be undone: secrets, URL and settings.</summary>
        public void ListSetUp(LabelKeys keys)
        {
            // A label that could never be finished is not begun.
            ListFinish();
            StartList(IsBlocked());

            // Our own lock on the key comes after the URL and the capability container, and the code or the password
            // will bear it out. Any other would leave a key that is not ours.
            bool lockMayBeOurs = _differingPages == 0 && IsFormatted && (_label.IsProtected || (_fields & MirrorFields.RollingCode) != 0);
            if (!_label.CodeIsRight && !(lockMayBeOurs && _label.Locks.IsLocked(Sic43NtPage.Key)))
            {
                Add(Sic43NtPage.Key, keys.Key);
            }

            if (!_label.IsProtected)
            {
                Add(Sic43NtPage.Password, keys.Password);
                Add(Sic43NtPage.Pack, keys.Pack);
                Add(Authenticate);
            }

            // A mirror that moves uncovers bytes that have not been compared.
            Sic43NtConfiguration found = _label.Configuration;
            bool moves = found.MirrorLength > 0 && (found.MirrorAddress != _mirrorAddress || found.MirrorFields != _fields);
            long uncovered = moves ? (2L << ((found.MirrorAddress + found.MirrorLength - 1) / PageSize)) - (1L << (found.MirrorAddress / PageSize)) : 0;
            long pages = _differingPages | uncovered;
            for (int page = Sic43NtPage.FirstUser; page < _endPage; page++)
            {
                if (((pages >> page) & 1) != 0)
                {
                    Add(page);
                }
            }

            if (!_settingsMatch)
            {
                // Should the page with AUTH0 end up blank, PROT would hide the URL and AUTHLIM would bar the password.
                _wanted.ProtectReads = false;
                _wanted.AuthLimit = 0;
                AddIfChanged(Sic43NtPage.Configuration1, BitConverter.ToUInt32(_wanted.Bytes, PageSize));
                AddIfChanged(Sic43NtPage.Configuration0, BitConverter.ToUInt32(_wanted.Bytes, 0));
            }
        }

        /// <summary>Lists the writes that follow the check of the code. They add to what the label has, and take nothing away.</summary>
        public void ListFinish()
        {
            uint container = _label.Page(Sic43NtPage.Otp) | _container;
            StartList((container | ReadOnlyAccess) != (_container | ReadOnlyAccess));
            int first = StepCount;
            AddIfChanged(Sic43NtPage.Otp, container);
            AddIfChanged(Sic43NtPage.StaticLock, _label.Page(Sic43NtPage.StaticLock) | BitConverter.ToUInt32(_locks.Bytes, 0));
            AddIfChanged(Sic43NtPage.DynamicLock, _label.Page(Sic43NtPage.DynamicLock) | BitConverter.ToUInt32(_locks.Bytes, Sic43NtLocks.DynamicAt));
            _final.CopyFrom(_wanted.Bytes, 0);
            _final.RecordTamper = _recordsTamper;
            uint held = _label.Page(Sic43NtPage.Configuration1);
            if (_recordsTamper && !_wanted.RecordTamper)
            {
                // In a write of its own: a torn one could otherwise set CFGLOCK and leave this bit out for good.
                held = BitConverter.ToUInt32(_final.Bytes, PageSize);
                LittleEndian.WriteUInt32(Target, StartRecording * PageSize, held);
                Add(StartRecording);
            }

            _final.ProtectReads |= _profile.HideSettings;
            _final.Locked |= _profile.LockConfiguration;
            _final.AuthLimit = _profile.AuthLimit != 0 ? _profile.AuthLimit : _final.AuthLimit;
            AddIfChanged(Sic43NtPage.Configuration1, BitConverter.ToUInt32(_final.Bytes, PageSize), held);
            StepCount = StepCount == first ? 0 : StepCount;
        }

        /// <summary>Tells whether a lock or OTP bit stands in the way of the listed writes, or of those that would follow.</summary>
        public bool IsBlocked()
        {
            bool isBlocked = _cannotFinish;
            for (int i = 0; i < StepCount && !isBlocked; i++)
            {
                int page = Steps[i];
                isBlocked = page is StartRecording or Sic43NtPage.Configuration0 or Sic43NtPage.Configuration1 ? _label.Configuration.Locked : _label.Locks.IsLocked(page);
            }

            return isBlocked;
        }

        private void StartList(bool cannotFinish)
        {
            _cannotFinish = cannotFinish;
            Steps[0] = Authenticate;
            StepCount = _label.IsProtected ? 1 : 0;
        }

        private void Add(int page) => Steps[StepCount++] = (byte)page;

        private void Add(int firstPage, byte[] data)
        {
            data.CopyTo(Target, firstPage * PageSize);
            for (int offset = 0; offset < data.Length; offset += PageSize)
            {
                Add(firstPage++);
            }
        }

        private void AddIfChanged(int page, uint value) => AddIfChanged(page, value, _label.Page(page));

        private void AddIfChanged(int page, uint value, uint held)
        {
            if (value != held)
            {
                LittleEndian.WriteUInt32(Target, page * PageSize, value);
                Add(page);
            }
        }
    }
}
