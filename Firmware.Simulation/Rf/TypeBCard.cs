using System;

namespace Firmware.Simulation.Rf
{
    internal delegate void ApduHandler(byte[] apdu);

    /// <summary>
    /// The card side of ISO/IEC 14443-3 Type B and 14443-4. It hands each whole APDU to its owner, who calls
    /// <see cref="Answer"/> at once or later. Until then the card is deaf to all but the rest of an S(WTX) exchange.
    /// </summary>
    internal sealed class TypeBCard : IRfTag
    {
        private const int IBlock = 0x02;
        private const int RAck = 0xA2;
        private const int RNak = 0xB2;
        private const int SDeselect = 0xC2;
        private const int SWtx = 0xF2;
        private const int Chaining = 0x10;
        private const int CidFollows = 0x08;
        private const int CrcLength = 2;

        private readonly World _world;
        private readonly ApduHandler _received;
        private readonly SeededRandom _slots = new(1);
        private RfLink? _link;
        private State _state;
        private int _slot;
        private int _kbps;
        private int _readerFrameSize;
        private int _cid;
        private bool _sendCid;
        private int _blockNumber;
        private int _multiplierAsked;
        private byte[]? _lastBlock;
        private byte[]? _command;
        private byte[]? _response;
        private int _responseSent;

        public TypeBCard(World world, ApduHandler received)
        {
            _world = world;
            _received = received;
            Reset();
        }

        private enum State
        {
            Idle,
            AwaitingSlot,
            Declared,
            Active,
            Halted,
        }

        public byte[] Pupi { get; set; } = new byte[4];

        public int Afi { get; set; }

        public byte[] ApplicationData { get; set; } = new byte[4];

        /// <summary>Gets or sets the end of ATQB: bit rates; frame size and protocol type; FWI, ADC and NAD and CID support.</summary>
        public byte[] ProtocolInfo { get; set; } = { 0x00, 0x81, 0x81 };

        /// <summary>Gets or sets the maximum buffer length index in the answer to ATTRIB; 0 states no limit.</summary>
        public int Mbli { get; set; }

        /// <summary>Gets or sets the handler that is called after S(DESELECT).</summary>
        public Action? Deselected { get; set; }

        /// <summary>Gets a value indicating whether a reader has selected the card with ATTRIB.</summary>
        public bool IsActive => _state == State.Active;

        /// <summary>Gets a value indicating whether the owner holds an APDU that can still be answered.</summary>
        public bool IsAwaitingAnswer { get; private set; }

        /// <summary>Gets the time by which the reader expects the answer to begin, extensions included.</summary>
        public long AnswerDueAt { get; private set; }

        /// <summary>Gets the time at which the card's latest frame ends.</summary>
        public long ReplyEndsAt { get; private set; }

        public long FrameWaitingTime => (4096 * VirtualClock.Second << (ProtocolInfo[2] >> 4)) / 13_560_000;

        public void FieldOn(RfLink link)
        {
            _link = link;
            Reset();
        }

        public void FieldOff()
        {
            _link = null;
            Reset();
        }

        /// <summary>Returns to the state of a card that has just entered the field.</summary>
        public void Reset() => Enter(State.Idle);

        public void Receive(RfTechnology technology, int kbps, byte[] frame)
        {
            if (_link == null || technology != RfTechnology.TypeB || kbps != _kbps
                || frame.Length == 0 || frame.Length + CrcLength > FrameSize(ProtocolInfo[1] >> 4))
            {
                return;
            }

            if (IsActive)
            {
                ReceiveBlock(frame);
            }
            else
            {
                ReceiveActivation(frame);
            }
        }

        /// <summary>Sends the response APDU, chained if need be. Does nothing if the field or the selection has gone meanwhile.</summary>
        public void Answer(byte[] response)
        {
            if (IsAwaitingAnswer)
            {
                IsAwaitingAnswer = false;
                _response = response;
                _responseSent = 0;
                ContinueResponse();
            }
        }

        /// <summary>Sends S(WTX). An answer given before the reader has confirmed it is held until then.</summary>
        public void RequestMoreTime(int multiplier)
        {
            if (IsAwaitingAnswer && _multiplierAsked < 0)
            {
                _multiplierAsked = multiplier & 0x3F;
                SendBlock(SWtx, new[] { (byte)multiplier }, 0, 1);
                AnswerDueAt = ReplyEndsAt + (FrameWaitingTime * _multiplierAsked);
            }
        }

        private static int FrameSize(int code) => code < 5 ? 16 + (8 * code) : code < 8 ? 32 * (code - 3) : 256;

        private void Enter(State state)
        {
            _state = state;
            _kbps = 106;
            _blockNumber = 1;
            _multiplierAsked = -1;
            _lastBlock = _command = _response = null;
            IsAwaitingAnswer = false;
        }

        private void ReceiveActivation(byte[] frame)
        {
            if (frame[0] == 0x05 && frame.Length == 3)
            {
                ReceiveRequest(frame[1], frame[2]);
            }
            else if (_state == State.AwaitingSlot && frame.Length == 1 && frame[0] == ((_slot << 4) | 0x05))
            {
                Declare();
            }
            else if (_state == State.Declared && frame[0] == 0x1D && frame.Length >= 9 && HasPupi(frame))
            {
                Enter(State.Active);
                _kbps = 106 << ((frame[6] >> 4) & 3);
                _readerFrameSize = FrameSize(frame[6] & 0x0F);
                _cid = (ProtocolInfo[2] & 1) == 0 ? 0 : frame[8] & 0x0F;
                Send(new[] { (byte)((Mbli << 4) | _cid) });
            }
            else if (_state == State.Declared)
            {
                TryHalt(frame);
            }
        }

        // REQB or WUPB. An AFI of 00 calls every card, and X0 every card of family X.
        private void ReceiveRequest(int afi, int parameter)
        {
            if (_state == State.Halted && (parameter & 0x08) == 0)
            {
                return;
            }

            if (afi != 0 && afi != Afi && afi != (Afi & 0xF0))
            {
                _state = _state == State.Halted ? State.Halted : State.Idle;
                return;
            }

            int slotCode = parameter & 7;
            _slot = _slots.Next(1 << (slotCode > 4 ? 4 : slotCode));
            _state = State.AwaitingSlot;
            if (_slot == 0)
            {
                Declare();
            }
        }

        private void Declare()
        {
            byte[] atqb = new byte[12];
            atqb[0] = 0x50;
            Array.Copy(Pupi, 0, atqb, 1, 4);
            Array.Copy(ApplicationData, 0, atqb, 5, 4);
            Array.Copy(ProtocolInfo, 0, atqb, 9, 3);
            _state = State.Declared;
            Send(atqb);
        }

        private bool HasPupi(byte[] frame) => BitConverter.ToUInt32(frame, 1) == BitConverter.ToUInt32(Pupi, 0);

        private bool TryHalt(byte[] frame)
        {
            bool halt = frame[0] == 0x50 && frame.Length == 5 && HasPupi(frame);
            if (halt)
            {
                Enter(State.Halted);
                Send(new byte[1]);
            }

            return halt;
        }

        // The rules cited are those of ISO/IEC 14443-4, 7.5.3 and 7.5.4.
        private void ReceiveBlock(byte[] frame)
        {
            bool hasCid = (frame[0] & CidFollows) != 0;
            int start = hasCid ? 2 : 1;
            int length = frame.Length - start;
            if ((!IsAwaitingAnswer && TryHalt(frame)) || length < 0
                || (hasCid ? (ProtocolInfo[2] & 1) == 0 || (frame[1] & 0x0F) != _cid : _cid != 0))
            {
                return;
            }

            int pcb = frame[0] & ~CidFollows;
            bool isRBlock = (pcb & ~0x11) == RAck && length == 0;
            bool isCurrent = (pcb & 1) == _blockNumber;
            if (_multiplierAsked >= 0 && pcb == SWtx && length == 1 && (frame[start] & 0x3F) == _multiplierAsked)
            {
                AnswerDueAt = _world.Clock.Now + (FrameWaitingTime * _multiplierAsked);
                _multiplierAsked = -1;
                ContinueResponse();
                return;
            }

            if (IsAwaitingAnswer && !(isRBlock && isCurrent && _multiplierAsked >= 0))
            {
                return;
            }

            _sendCid = hasCid;
            if ((pcb & ~0x11) == IBlock)
            {
                ReceiveInformation(frame, start, length);
            }
            else if (pcb == SDeselect && length == 0)
            {
                SendBlock(SDeselect);
                Enter(State.Halted);
                Deselected?.Invoke();
            }
            else if (isRBlock)
            {
                ReceiveReady(isCurrent, (pcb & ~1) == RNak);
            }
        }

        private void ReceiveInformation(byte[] frame, int start, int length)
        {
            int known = _command == null ? 0 : _command.Length;
            byte[] command = new byte[known + length];
            _command?.CopyTo(command, 0);
            Array.Copy(frame, start, command, known, length);
            _blockNumber ^= 1;
            _multiplierAsked = -1;
            _command = _response = null;
            if ((frame[0] & Chaining) != 0)
            {
                _command = command;
                SendBlock(RAck | _blockNumber);
            }
            else if (command.Length == 0)
            {
                // A presence check.
                SendBlock(IBlock | _blockNumber);
            }
            else
            {
                IsAwaitingAnswer = true;
                AnswerDueAt = _world.Clock.Now + FrameWaitingTime;
                _received(command);
            }
        }

        private void ReceiveReady(bool isCurrent, bool isNak)
        {
            if (isCurrent)
            {
                // Rule 11: the reader missed the last block.
                if (_lastBlock != null)
                {
                    Send(_lastBlock);
                }
            }
            else if (isNak)
            {
                // Rule 12: the card missed the reader's block, or this is a presence check.
                SendBlock(RAck | _blockNumber);
            }
            else if (_response != null)
            {
                // Rules E and 13: chaining goes on.
                _blockNumber ^= 1;
                ContinueResponse();
            }
        }

        private void ContinueResponse()
        {
            if (_response == null || _multiplierAsked >= 0)
            {
                return;
            }

            int room = _readerFrameSize - CrcLength - (_sendCid ? 2 : 1);
            int left = _response.Length - _responseSent;
            bool more = left > room;
            SendBlock(IBlock | _blockNumber | (more ? Chaining : 0), _response, _responseSent, more ? room : left);
            _responseSent += room;
            _response = more ? _response : null;
        }

        private void SendBlock(int pcb) => SendBlock(pcb, new byte[0], 0, 0);

        private void SendBlock(int pcb, byte[] data, int offset, int count)
        {
            int start = _sendCid ? 2 : 1;
            byte[] block = new byte[start + count];
            block[start - 1] = (byte)_cid;
            block[0] = (byte)(_sendCid ? pcb | CidFollows : pcb);
            Array.Copy(data, offset, block, start, count);
            _lastBlock = block;
            Send(block);
        }

        private void Send(byte[] frame) => ReplyEndsAt = _link!.Reply(frame);
    }
}
