namespace Firmware.Simulation.Labels
{
    /// <summary>What a read returns: hidden pages, the dynamic mirror (7) and the rolling code (6).</summary>
    internal sealed partial class Sic43NtModel
    {
        private const int CodeLength = 16;

        private byte[]? _keystream;
        private char[]? _mirror;
        private bool _timeStampAdvanced;

        protected override int ReadLimit => _latch.ProtectsReads && !IsAuthenticated && _latch.Auth0 < PageCount ? _latch.Auth0 : PageCount;

        private int MirrorEnd => _latch.MirrorStart + _latch.MirrorLength;

        private bool IsMirrorShown
        {
            get
            {
                int lastPage = (MirrorEnd - 1) / PageSize;
                bool needsPassword = lastPage >= _latch.Auth0 && (_latch.ProtectsReads || Readings.WriteProtectionHidesMirror);
                return _latch.MirrorStart >= FirstUserPage * PageSize
                    && _latch.MirrorStart < DynamicLockPage * PageSize
                    && lastPage < DynamicLockPage + (Readings.MirrorMayEndInLockPage ? 1 : 0)
                    && (IsAuthenticated || !needsPassword);
            }
        }

        protected override AirFrame Read(int page)
        {
            bool advancedBefore = _timeStampAdvanced;
            _mirror = null;
            AirFrame answer = base.Read(page);
            return _timeStampAdvanced == advancedBefore ? answer : AfterHiddenWrite(answer);
        }

        protected override byte ReadByte(int address)
        {
            if (address >= PasswordPage * PageSize && address < TimeStampPage * PageSize)
            {
                return 0;
            }

            if (address < _latch.MirrorStart || address >= MirrorEnd || !IsMirrorShown)
            {
                return Memory[address];
            }

            if (_latch.MirrorsCode && address == MirrorEnd - 1 && !_timeStampAdvanced && _latch.AdvancesTimeStamp(IsTampered))
            {
                AdvanceTimeStamp();
            }

            _mirror ??= ComposeMirror();
            return (byte)_mirror[address - _latch.MirrorStart];
        }

        private char[] ComposeMirror()
        {
            char[] mirror = new char[_latch.MirrorLength];
            int flagAt = _latch.MirrorsUid ? 2 * Uid.Length : 0;
            if (_latch.MirrorsUid)
            {
                Hex.Format(Uid).ToCharArray().CopyTo(mirror, 0);
            }

            if (_latch.MirrorsTamper)
            {
                mirror[flagAt] = IsTampered ? (char)_latch.Tdata0 : '0';
                mirror[flagAt + 1] = IsTampered ? (char)_latch.Tdata1 : '0';
            }

            if (_latch.MirrorsCode)
            {
                _keystream ??= new MickeyKeystream(_latch.Key, _latch.TimeStamp).Next(12);
                string code = Hex.Format(_latch.TimeStamp) + Hex.Format(_keystream, Readings.SecureTamper && IsTampered ? 8 : 0, 4);
                code.ToCharArray().CopyTo(mirror, mirror.Length - CodeLength);
            }

            return mirror;
        }

        // The code on show was made at power-up, so the new stamp appears at the next one (6.1).
        private void AdvanceTimeStamp()
        {
            _timeStampAdvanced = true;
            int carry = Readings.TimeStampStepsByOne ? 1 : 1 + _random.Next(255);
            for (int address = Memory.Length - 1; address >= TimeStampPage * PageSize; address--)
            {
                carry += Memory[address];
                Memory[address] = (byte)carry;
                carry >>= 8;
            }
        }
    }
}
