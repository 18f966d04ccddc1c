using System;

namespace Firmware.Drivers.Rf430
{
    /// <content>From reset to a live antenna, in steps of a few transfers, so that a loop can serve other chips between them.</content>
    public sealed partial class Rf430Cl331H
    {
        // tReady, table 4-1, and one more for a clock that counts whole milliseconds.
        private const int ReadyMilliseconds = 21;
        private const int TestModeKey = 0x4E;
        private const int LoopingFixOffset = 44;

        private StartStep _step;

        private enum StartStep
        {
            Done,
            Reset,
            ReleaseReset,
            Identify,
            EnterTestMode,
            LoadPatch,
            LeaveTestMode,
            Configure,
            TestInto,
            EnableRf,
        }

        internal bool IsStarting => _step != StartStep.Done;

        /// <summary>Resets the chip, applies the errata sequence and the options, and switches the antenna on. It takes some 50 ms.</summary>
        public Rf430Result Start()
        {
            BeginStart();
            while (true)
            {
                Rf430Result result = ContinueStart(out int waitMilliseconds);
                if (!IsStarting)
                {
                    return result;
                }

                if (waitMilliseconds > 0)
                {
                    _clock.Sleep(waitMilliseconds);
                }
            }
        }

        internal void BeginStart() => _step = StartStep.Reset;

        /// <summary>Takes the next step while <see cref="IsStarting"/>. A fault ends the start.</summary>
        internal Rf430Result ContinueStart(out int waitMilliseconds)
        {
            _link.Result = Rf430Result.Ok;
            waitMilliseconds = 0;
            switch (_step++)
            {
                case StartStep.Reset when _reset != null:
                    _reset.Write(false);
                    waitMilliseconds = 1;
                    break;
                case StartStep.Reset:
                    // The chip may have been powered only just now.
                    waitMilliseconds = ReadyMilliseconds;
                    break;
                case StartStep.ReleaseReset:
                    FinishReset();
                    waitMilliseconds = ReadyMilliseconds;
                    break;
                case StartStep.Identify:
                    Identify();
                    break;
                case StartStep.EnterTestMode:
                    _link.Write(Rf430Register.TestModeKey, TestModeKey);
                    _requests.WriteControl(Rf430Control.TestMode);
                    break;
                case StartStep.LoadPatch:
                    LoadPatch();
                    break;
                case StartStep.LeaveTestMode:
                    LeaveTestMode();
                    break;
                case StartStep.Configure:
                    _link.Write(Rf430Register.Swtx, _options.WaitTimeMultiplier);
                    _link.Write(Rf430Register.InterruptEnable, (int)Rf430Interrupts.CrcCalculationCompleted);
                    _requests.WriteControl(BaseControl);
                    break;
                case StartStep.TestInto:
                    TestInto();
                    break;
                default:
                    EnableInterrupts();
                    EnableRf();
                    _step = StartStep.Done;
                    break;
            }

            _step = _link.IsOk ? _step : StartStep.Done;
            return _link.Result;
        }

        private void FinishReset()
        {
            if (_reset != null)
            {
                _reset.Write(true);
            }
            else
            {
                // The chip keeps its mode while the host restarts.
                if (_options.Bip8)
                {
                    _link.DetectBip8();
                }

                // One attempt: a chip that is resetting must be left alone, and may not acknowledge. Identify checks the outcome.
                _link.TryWrite(Rf430Register.GeneralControl, (int)Rf430Control.SoftwareReset);
            }

            _link.UsesBip8 = false;
        }

        private void Identify()
        {
            if ((_link.Read(Rf430Register.Status) & (int)Rf430StatusBits.DeviceReady) == 0 || _link.Read(Rf430Register.GeneralControl) != 0)
            {
                _link.Fail(Rf430Result.Timeout);
            }

            Version = _link.Read(Rf430Register.Version);
        }

        private void LoadPatch()
        {
            if (_options.Patch != null)
            {
                Array.Copy(_options.Patch.Code, 0, _link.Block, Rf430Link.BlockOffset, Rf430Patch.Length);
                _link.WriteBlock((int)Rf430Register.PatchCode, Rf430Patch.Length);
                _link.Write(Rf430Register.LoopingHook, (int)Rf430Register.PatchCode + LoopingFixOffset);
                _link.Write(Rf430Register.WaitTimeHook, (int)Rf430Register.PatchCode);
            }
        }

        // The errata sequence and that of table 5-6 enter and leave test mode alike, so they share one visit.
        private void LeaveTestMode()
        {
            _link.Write(Rf430Register.InitialisationFix, 0);
            if (_options.DataRateCapability != 0)
            {
                _link.Write(Rf430Register.DataRateCapability, _options.DataRateCapability);
            }

            _link.Write(Rf430Register.LeaveTestMode, 0);
            _link.Write(Rf430Register.TestModeKey, 0);
        }

        // A finished CRC is the one interrupt that the host can cause.
        private void TestInto()
        {
            bool wasIdle = !IsIntoActive();
            RunCrc(2);
            IntoResponds = wasIdle && IsIntoActive();
        }

        private void EnableInterrupts()
        {
            Rf430Interrupts wanted = Rf430Interrupts.GeneralType4Request | Rf430Interrupts.RfFieldRemoved | Rf430Interrupts.GenericError;
            _link.Write(Rf430Register.InterruptFlags, (int)Rf430Interrupts.CrcCalculationCompleted);
            _link.Write(Rf430Register.InterruptEnable, (int)(_options.Prefetch ? wanted | Rf430Interrupts.ReadPrefetch : wanted));
        }
    }
}
