namespace Firmware.Simulation.Rf430
{
    /// <summary>
    /// The hidden memory behind the data-rate sequence (5.7.3) and TI's errata sequences. The patch's bytes are TI's,
    /// so any 78 count. Each step returns the rule that it broke, or null.
    /// </summary>
    internal sealed class Rf430TestMode
    {
        private const int Key = 0x004E;
        private const int Exit = 0x27B8;
        private const int InitFix = 0x2A66;
        private const int LoopingHook = 0x2A90;
        private const int WtxHook = 0x2AAE;
        private const int DataRates = 0x2ABA;
        private const int Patch = 0x2AD0;
        private const int PatchLength = 78;
        private const int LoopingFix = Patch + 44;

        private int _patchLength;
        private bool _hasLoopingHook;
        private bool _hasWtxHook;

        public bool IsUnlocked { get; private set; }

        public bool IsEntered { get; private set; }

        public bool HasInitFix { get; private set; }

        public bool IsPatched => _patchLength == PatchLength && _hasLoopingHook && _hasWtxHook;

        /// <summary>Gets the Data Rate Capability byte of ATQB.</summary>
        public byte DataRateCapability { get; private set; }

        public string? WriteKey(int value)
        {
            if (IsEntered || (value != Key && value != 0))
            {
                return "wrong test key, or test mode not left";
            }

            IsUnlocked = value == Key;
            return null;
        }

        public string? Enter(int control)
        {
            IsEntered = IsUnlocked;
            return !IsUnlocked ? "test mode is locked" : control != 0 ? "test mode after Control was set" : null;
        }

        public string? Write(int address, byte[] data, int offset, int count)
        {
            if (address >= Patch && address <= Patch + _patchLength && address + count <= Patch + PatchLength)
            {
                _patchLength = address + count - Patch;
                return null;
            }

            int value = count == 2 ? Rf430Map.Word(data, offset) : -1;
            if (address == DataRates && (value & ~0xF7) == 0)
            {
                DataRateCapability = (byte)value;
            }
            else if (address == InitFix && value == 0)
            {
                HasInitFix = true;
            }
            else if (address == LoopingHook && value == LoopingFix)
            {
                _hasLoopingHook = true;
            }
            else if (address == WtxHook && value == Patch)
            {
                _hasWtxHook = true;
            }
            else if (address == Exit && value == 0)
            {
                IsEntered = false;
            }
            else
            {
                return "unknown write in test mode";
            }

            return (_hasLoopingHook || _hasWtxHook) && _patchLength < PatchLength ? "hook without the patch" : null;
        }
    }
}
