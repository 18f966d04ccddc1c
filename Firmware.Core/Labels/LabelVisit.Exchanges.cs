using Firmware.Drivers.Clrc663;
using Firmware.Drivers.Sic43Nt;

namespace Firmware.Core.Labels
{
    internal sealed partial class LabelVisit
    {
        // Users of the CLRC663 report that up to one write in ten ends in an error.
        private const int MostFailures = 12;

        // Reads start at page 2, so that the last starts at the last configuration page: if anything is hidden, it is refused
        // instead of rolling over unnoticed. The one before it holds the dynamic locks and the first configuration page.
        private const int PagesPerRead = 4;
        private const int FirstRead = Sic43NtPage.StaticLock;
        private const int LastRead = Sic43NtPage.Configuration1;

        private int _page;
        private int _step;
        private int _failures;
        private bool _skipsUrl;
        private bool _isHidden;
        private bool _passwordFailed;
        private bool _missedOnce;

        /// <summary>
        /// Takes a step with the reader while not <see cref="IsThinking"/>. Returns Busy, Ok once there is an <see cref="Outcome"/>,
        /// or the reader's own failure.
        /// </summary>
        public RfStatus Poll()
        {
            RfStatus status = _state switch
            {
                State.Ended => RfStatus.Ok,
                State.FieldOff or State.FieldOn => _tag.Reader.Poll(),
                State.Reselecting or State.ReselectingHidden => _tag.Selector.Poll(),
                _ => _tag.Poll(),
            };
            if (_state == State.Ended || status is RfStatus.Busy or RfStatus.NoChip or RfStatus.BusError)
            {
                return status;
            }

            if (status == RfStatus.Ok)
            {
                Advance();
            }
            else
            {
                TakeFailure(status);
            }

            return RfStatus.Busy;
        }

        private void Advance()
        {
            switch (_state)
            {
                case State.Reading when _page < LastRead:
                    Read(_skipsUrl && _page == FirstRead ? LastRead - PagesPerRead : _page + PagesPerRead);
                    break;
                case State.Reading:
                    _label.LoadSettings();
                    _state = _skipsUrl ? State.ComparingUrl : State.ParsingCode;
                    break;
                case State.ReselectingHidden:
                    _tag.BeginAuthenticate(_keys.Password, _keys.Pack);
                    _state = State.Unhiding;
                    break;
                case State.Unhiding:
                    ReadSettings();
                    break;
                case State.Writing when _step + 1 < _plan.StepCount:
                    Write(_step + 1);
                    break;
                case State.Writing when _isFinishing:
                    _hasFinished = true;
                    ReadSettings();
                    break;
                case State.Writing:
                    _hasSetUp = true;
                    ResetField(missed: false);
                    break;
                case State.FieldOff:
                    _tag.Reader.BeginSetField(true);
                    _state = State.FieldOn;
                    break;
                case State.FieldOn:
                    _tag.Selector.BeginReselect();
                    _state = State.Reselecting;
                    break;
                case State.Reselecting:
                    ReadAll();
                    break;
                default:
                    Succeed(_tag.IsTampered);
                    break;
            }
        }

        private void TakeFailure(RfStatus status)
        {
            bool isRefused = status == RfStatus.Nak && _tag.Nak == Sic43NtNak.Access;
            bool triedOldPassword = _state == State.Unhiding || (_state == State.Writing && _step == 0 && _label.IsProtected);
            bool missed = status == RfStatus.Timeout && _state == State.Reselecting;
            _passwordFailed |= triedOldPassword && status == RfStatus.Timeout;
            if (isRefused && _state == State.Reading && !_skipsUrl && _page == LastRead)
            {
                _isHidden = true;
                _state = State.ParsingCode;
            }
            else if ((isRefused && _state == State.Reading)
                || (triedOldPassword && (status == RfStatus.WrongPack || (status == RfStatus.Nak && _tag.Nak == Sic43NtNak.AuthLimit))))
            {
                End(LabelOutcome.Protected);
            }
            else if (missed && _missedOnce)
            {
                End(LabelOutcome.Interrupted);
            }
            else if (++_failures > MostFailures)
            {
                End(triedOldPassword && status == RfStatus.Timeout ? LabelOutcome.Protected : LabelOutcome.Failed);
            }
            else
            {
                // Whatever went wrong, the label's state is unknown: start over from what it holds.
                ResetField(missed);
            }
        }

        private void ResetField(bool missed)
        {
            _missedOnce = missed;
            _tag.Reader.BeginSetField(false);
            _state = State.FieldOff;
        }

        private void ReadAll()
        {
            _skipsUrl = _isHidden = false;
            Read(FirstRead);
        }

        private void ReadSettings()
        {
            _skipsUrl = true;
            Read(FirstRead);
        }

        private void Read(int page)
        {
            _page = page;
            _tag.BeginRead(page, _label.Memory, page * Sic43NtPage.Size);
            _state = State.Reading;
        }

        private void Write(int step)
        {
            int page = _plan.Steps[step];
            _step = step;
            _state = State.Writing;
            if (page == LabelPlan.Authenticate)
            {
                _tag.BeginAuthenticate(_keys.Password, _keys.Pack);
            }
            else
            {
                _hasWritten = true;
                _tag.BeginWrite(page == LabelPlan.StartRecording ? Sic43NtPage.Configuration1 : page, _plan.Target, page * Sic43NtPage.Size);
            }
        }
    }
}
