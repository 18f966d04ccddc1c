using System.Collections;

namespace Firmware.Simulation.Labels
{
    internal delegate void AnswerHandler(AirFrame answer);

    /// <summary>The space above a reader's antenna: the tags in it, what they say together, and faults to order.</summary>
    internal sealed class TagField
    {
        private const long ShortestReset = 10 * VirtualClock.Microsecond;

        private readonly World _world;
        private readonly ArrayList _tags = new();
        private readonly Alarm _answerBegins;
        private readonly Alarm _removal;
        private long _switchedAt = -ShortestReset;
        private bool _placedWhileOn;
        private AirProtocol _protocol;
        private RfFault _orderedFault;
        private int _firstFailure;
        private int _failureCount;
        private RfFault _fault;

        // The reader cannot know the tags' states from a fault or a movement until it next wakes them.
        private bool _disturbed;

        public TagField(World world)
        {
            _world = world;
            _answerBegins = world.Clock.CreateAlarm(BeginAnswer);
            _removal = world.Clock.CreateAlarm(RemoveAll);
        }

        public bool IsOn { get; private set; }

        public int TagCount => _tags.Count;

        /// <summary>Gets the number of frames that the reader has sent, answered or not.</summary>
        public int Exchanges { get; private set; }

        /// <summary>Gets the total time of commands, frame delays and answers. Waiting for an answer that never comes is not in it.</summary>
        public long AirTime { get; private set; }

        /// <summary>Gets the total time for which answers waited on a tag's EEPROM.</summary>
        public long EepromTime { get; private set; }

        /// <summary>Gets or sets the reader's handler, called as an answer begins.</summary>
        internal AnswerHandler? Answering { get; set; }

        /// <summary>Lays a tag in the field, unless it is there already.</summary>
        public void Place(TagModel tag)
        {
            if (ReferenceEquals(tag.Field, this))
            {
                return;
            }

            tag.Field?.Remove(tag);
            tag.PowerDown();
            tag.Field = this;
            _tags.Add(tag);
            _disturbed = true;
            if (IsOn)
            {
                _placedWhileOn = true;
                tag.PowerUp();
            }
        }

        /// <summary>Takes a tag away, if it is there.</summary>
        public void Remove(TagModel tag)
        {
            for (int i = 0; i < _tags.Count; i++)
            {
                if (ReferenceEquals(_tags[i], tag))
                {
                    _tags.RemoveAt(i);
                    tag.Field = null;
                    tag.PowerDown();
                    _disturbed = true;
                }
            }
        }

        public void RemoveAll()
        {
            while (_tags.Count > 0)
            {
                Remove((TagModel)_tags[0]!);
            }
        }

        /// <summary>Lets <paramref name="after"/> exchanges pass, then spoils <paramref name="count"/> in a row.</summary>
        public void Fail(RfFault fault, int after, int count = 1)
        {
            _orderedFault = fault;
            _firstFailure = Exchanges + after;
            _failureCount = count;
        }

        internal void Switch(bool on)
        {
            if (on == IsOn)
            {
                return;
            }

            _world.Trace?.Invoke("rf", on ? "field on" : "field off");
            if (on && _tags.Count > 0 && _world.Clock.Now - _switchedAt < ShortestReset)
            {
                _world.Violate("field", "off too briefly to reset a tag");
            }

            IsOn = on;
            _switchedAt = _world.Clock.Now;
            _placedWhileOn = false;
            foreach (TagModel tag in _tags)
            {
                tag.PowerDown();
                if (on)
                {
                    tag.PowerUp();
                }
            }
        }

        /// <summary>Hands the tags a frame that has just ended.</summary>
        internal void Deliver(AirProtocol protocol, AirFrame command)
        {
            int sinceFirstFailure = Exchanges++ - _firstFailure;
            _fault = sinceFirstFailure >= 0 && sinceFirstFailure < _failureCount ? _orderedFault : RfFault.None;
            _protocol = protocol;
            bool wakes = protocol == AirProtocol.TypeA ? command.BitCount == 7 : command.BitCount > 0;
            _disturbed = _fault != RfFault.None || (_disturbed && !wakes);
            AirTime += AirTiming.Command(protocol, command);
            _world.Trace?.Invoke("rf", "> " + AirTrace.Command(protocol, command));
            if (_fault == RfFault.RemoveBeforeCommand)
            {
                RemoveAll();
            }

            long delay = Ask(_fault == RfFault.CorruptCommand ? command.Corrupted() : command);
            _answerBegins.SetAfter(delay);
            if (_fault == RfFault.RemoveDuringWrite || _fault == RfFault.RemoveBeforeAnswer)
            {
                _answerBegins.Cancel();
                _removal.SetAfter(_fault == RfFault.RemoveDuringWrite ? delay / 2 : delay);
            }
        }

        /// <summary>Tells the field that the reader has lost track of the tags through no fault of its driver.</summary>
        internal void Disturb() => _disturbed = true;

        internal void Violate(string rule)
        {
            if (!_disturbed)
            {
                _world.Violate("tag", rule);
            }
        }

        // Returns the time until the answer is due.
        private long Ask(AirFrame command)
        {
            long programming = 0;
            int listening = 0;
            int dormant = 0;
            foreach (TagModel tag in _tags)
            {
                tag.PendingAnswer = null;
                if (!IsOn || tag.Protocol != _protocol)
                {
                    continue;
                }

                if (_world.Clock.Now < tag.ReadyAt)
                {
                    if (!_placedWhileOn)
                    {
                        Violate("command before power-up time");
                    }

                    continue;
                }

                listening++;
                dormant += tag.IsDormant ? 1 : 0;
                AirFrame? answer = tag.Answer(command);
                tag.PendingAnswer = answer;
                programming = answer != null && answer.ProgrammingTime > programming ? answer.ProgrammingTime : programming;
            }

            if (listening > 0 && dormant == listening && command.BitCount > 7 && command.Data[0] != TypeATagModel.Halt)
            {
                Violate("command with no tag awake");
            }

            return programming > 0 ? programming : AirTiming.FrameDelay(_protocol);
        }

        private void BeginAnswer()
        {
            AirFrame? sum = null;
            long programming = 0;
            foreach (TagModel tag in _tags)
            {
                AirFrame? answer = tag.PendingAnswer;
                if (answer != null)
                {
                    programming = answer.ProgrammingTime > programming ? answer.ProgrammingTime : programming;
                    sum = sum == null ? answer : sum.Overlaid(answer);
                }
            }

            if (sum == null || _fault == RfFault.LoseAnswer)
            {
                return;
            }

            sum = _fault == RfFault.CorruptAnswer ? sum.Corrupted() : _fault == RfFault.CutAnswer ? new AirFrame(new[] { (byte)(sum.Data[0] & 7) }, 3) : sum;
            EepromTime += programming;
            AirTime += AirTiming.Answer(_protocol, sum) + (programming > 0 ? 0 : AirTiming.FrameDelay(_protocol));
            _world.Trace?.Invoke("rf", "< " + AirTrace.Answer(sum));
            Answering?.Invoke(sum);
        }
    }
}
