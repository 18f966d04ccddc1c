using System;

namespace Firmware.Simulation.Mn63Y
{
    // Tunnel mode (7): a reader's request, NIRQ, QUERY within QWT, and ANSWER within AWT.
    internal sealed partial class Mn63YModel
    {
        // Assumed: how closely a command must follow a time-out to lock the chip up.
        private const long LockUpWindow = 500 * VirtualClock.Microsecond;

        private readonly Alarm _tunnelExpires;
        private Tunnel _tunnel;
        private Mn63YAccess? _request;
        private Mn63YOutcome _hostOutcome;
        private bool _tunnelIrq;
        private bool _answerOwed;
        private long _requestedAt;
        private long _timeLeft;
        private long _fragileUntil;

        private enum Tunnel
        {
            None,
            AwaitingIrq,
            AwaitingQuery,
            AwaitingAnswer,
            Answered,
        }

        private int IdleTunnelStatus => Readings.HasSiblingCodes ? Unimplemented : TunnelError;

        // A command that came during the reader's frame has its BUSY first, and NIRQ falls afterwards (8.1).
        private void BeginTunnel(Mn63YAccess request)
        {
            _request = request;
            _requestedAt = Now;
            _tunnel = Tunnel.AwaitingIrq;
            _timeLeft = _memory.QueryWait;
            if (_phase == Phase.Idle)
            {
                ResumeTunnel();
            }
        }

        // The timer stands still from a command to its response (7.3.3).
        private void PauseTunnel()
        {
            if (_tunnelExpires.IsSet)
            {
                _timeLeft = _tunnelExpires.DueAt - Now;
                _tunnelExpires.Cancel();
            }
        }

        private void ResumeTunnel()
        {
            if (_tunnel == Tunnel.AwaitingIrq)
            {
                _tunnel = Tunnel.AwaitingQuery;
                _tunnelIrq = true;
                DriveNirq();
            }

            if (_tunnel != Tunnel.None && !_tunnelExpires.IsSet)
            {
                _tunnelExpires.SetAfter(_timeLeft);
            }
        }

        private byte[] Query(byte[] command)
        {
            if (_refused || _tunnel == Tunnel.AwaitingIrq || _tunnel == Tunnel.Answered
                || (_tunnel == Tunnel.AwaitingAnswer && Readings.RepeatedQueryIsBusy))
            {
                return RefuseAsBusy();
            }

            if (command.Length != 1)
            {
                return Malformed(command);
            }

            // No violation: the reader may have left since NIRQ fell.
            if (_request == null)
            {
                return Only(IdleTunnelStatus);
            }

            byte[] data = _request.Data;
            int address = (_request.Mode << 12) | _request.AddressOf(0);
            byte[] response = new byte[HeaderLength + (_request.IsWrite ? data.Length : 0)];
            response[0] = (byte)(_request.IsWrite ? TunnelWrite : TunnelRead);
            response[1] = (byte)(address >> 8);
            response[2] = (byte)address;
            response[3] = (byte)data.Length;
            Array.Copy(data, 0, response, HeaderLength, response.Length - HeaderLength);
            _sequel = Sequel.AwaitAnswer;
            return response;
        }

        private void EndQuery(bool delivered)
        {
            _answerOwed = true;
            if (!delivered)
            {
                EndTunnel(Mn63YOutcome.NoHost);
                return;
            }

            if (_tunnel == Tunnel.AwaitingQuery)
            {
                _tunnel = Tunnel.AwaitingAnswer;
                _timeLeft = _memory.AnswerWait;
            }

            ResumeTunnel();
        }

        // An ANSWER that is owed may still find its request gone, which the host cannot know.
        private byte[] Answer(byte[] command)
        {
            Expect(_answerOwed || IsLockedUp, "ANSWER without QUERY");
            if (_refused || (_tunnel != Tunnel.None && _tunnel != Tunnel.AwaitingAnswer))
            {
                return RefuseAsBusy();
            }

            if (_request == null)
            {
                _answerOwed = false;
                return Only(IdleTunnelStatus);
            }

            bool normal = command[0] == AnswerCode;
            int count = normal && !_request.IsWrite ? _request.Data.Length : 0;
            if (command.Length != 1 + count)
            {
                return Malformed(command);
            }

            Array.Copy(command, 1, _request.Data, 0, count);
            _hostOutcome = normal ? Mn63YOutcome.Done : Mn63YOutcome.HostError;
            _tunnel = Tunnel.Answered;
            _answerOwed = false;
            return Only(NormalEnd);
        }

        // Each BUSY starts AWT afresh, so a host can hold a request for ever (8.3).
        private byte[] RefuseAsBusy()
        {
            _timeLeft = _tunnel == Tunnel.AwaitingAnswer ? _memory.AnswerWait : _timeLeft;
            return Only(Busy);
        }

        private void ExpireTunnel()
        {
            // A host that was off or booting at any time since the request had no chance.
            if (_hasVddex && _bootedAt <= _requestedAt)
            {
                MissDeadline(_tunnel == Tunnel.AwaitingQuery ? "QWT" : "AWT");
            }

            _fragileUntil = Now + LockUpWindow;
            EndTunnel(Mn63YOutcome.NoHost);
        }

        private void EndTunnel(Mn63YOutcome outcome)
        {
            Mn63YAccess? request = _request;
            DropTunnel();
            if (request != null)
            {
                request.End(outcome);
                NoteRfResponse();
            }
        }

        private void DropTunnel()
        {
            _tunnel = Tunnel.None;
            _request = null;
            _tunnelIrq = false;
            _tunnelExpires.Cancel();
            DriveNirq();
        }
    }
}
