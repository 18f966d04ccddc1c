using Firmware.Simulation.Buses;
using Firmware.Simulation.Rf;

namespace Firmware.Simulation.Mn63Y
{
    /// <summary>
    /// A strict Panasonic MN63Y1208, after version 1.4 of its datasheet, whose sections the comments cite.
    /// This file holds the supplies, NIRQ and what a test may set; the others hold the bus, the commands, RF and the tunnel.
    /// </summary>
    internal sealed partial class Mn63YModel : II2cTarget, IRfTag
    {
        private const string Part = "MN63Y";
        private const long BootTime = 3 * VirtualClock.Millisecond;
        private const long ShortestOffTime = 3 * VirtualClock.Millisecond;

        // A host's recovery from a failed transfer may look like a mistake for as long as a tunnel request can last.
        private const long FaultShadow = 150 * VirtualClock.Millisecond;

        private readonly World _world;
        private readonly I2cBus _bus;
        private readonly Wire _nirq;
        private readonly Wire? _supply;
        private readonly Mn63YMemory _memory = new();
        private bool _isPresent = true;
        private bool _hasVddex;
        private long _bootedAt;
        private long _mayPowerUpAt;
        private int _control;
        private int _interruptFlags;
        private bool _irqLatched;

        /// <param name="supply">The GPIO that feeds VDDEX, or null if VDDEX is tied to the board's supply.</param>
        public Mn63YModel(World world, I2cBus bus, Wire nirq, Wire? supply)
        {
            _world = world;
            _bus = bus;
            _nirq = nirq;
            _supply = supply;
            _processed = world.Clock.CreateAlarm(FinishCommand);
            _responseExpires = world.Clock.CreateAlarm(ExpireResponse);
            _tunnelExpires = world.Clock.CreateAlarm(ExpireTunnel);
            _typeB = new Mn63YTypeB(world, _memory, Serve);
            _felica = new Mn63YFelica(_memory, Serve);
            if (supply != null)
            {
                supply.PullUp = false;
                supply.Changed += FollowSupply;
            }

            world.PowerChanged += FollowBoardPower;
            bus.Attach(this);
            Reset();
            FollowSupply();
        }

        public Mn63YReadings Readings { get; set; } = new();

        /// <summary>Gets the 512 bytes of FeRAM, which outlive power.</summary>
        public byte[] FeRam => _memory.FeRam;

        /// <summary>Gets or sets the verdict on CFEN and BCC. Setting it resets the chip, so fill the system area first.</summary>
        public Mn63YConfig Config
        {
            get => _memory.Config;
            set
            {
                _memory.Config = value;
                Reset();
            }
        }

        /// <summary>Gets or sets whether the chip is fitted. One that comes back has been without power.</summary>
        public bool IsPresent
        {
            get => _isPresent;
            set
            {
                if (_isPresent != value)
                {
                    _isPresent = value;
                    Reset();
                }
            }
        }

        public bool IsLockedUp { get; private set; }

        /// <summary>Gets the number of times that the host let QWT, AWT or RESWT run out.</summary>
        public int MissedDeadlines { get; private set; }

        /// <summary>Gets or sets whether a missed deadline is only counted, and is no violation.</summary>
        public bool AcceptsMissedDeadlines { get; set; }

        private long Now => _world.Clock.Now;

        /// <summary>Makes the chip refuse both interfaces until VDDEX and the field are off together.</summary>
        public void LockUp()
        {
            Reset();
            IsLockedUp = true;
            _world.Trace?.Invoke(Part, "locked up");
        }

        private void FollowBoardPower()
        {
            if (!_world.IsPowered)
            {
                _supply?.Release();
            }

            FollowSupply();
        }

        private void FollowSupply()
        {
            bool on = _world.IsPowered && (_supply == null || _supply.Level);
            if (on == _hasVddex)
            {
                return;
            }

            _hasVddex = on;
            _world.Trace?.Invoke(Part, on ? "VDDEX on" : "VDDEX off");
            if (on)
            {
                _bootedAt = Now + BootTime;
                Require(Now >= _mayPowerUpAt, "VDDEX low for under 3 ms");
                return;
            }

            // The host answers only for what its own pin does.
            if (_world.IsPowered)
            {
                _mayPowerUpAt = Now + ShortestOffTime;
                Expect(!_processed.IsSet, "VDDEX off during a command");
            }

            if (_link == null)
            {
                Reset();
            }
            else
            {
                // The field keeps the chip and its registers alive, and lets a WRITE finish.
                StoreWrite(int.MaxValue);
                DropExchange();
                ResumeTunnel();
            }
        }

        private void Reset()
        {
            TearWrite();
            IsLockedUp = _irqLatched = _answerOwed = false;
            _control = _interruptFlags = 0;
            _memory.Load();
            _typeB.Reset(_link);
            DropTunnel();
            DropExchange();
        }

        private void Interrupt(bool selected, int flag, int mask)
        {
            if (selected && (_control & mask) == 0)
            {
                _interruptFlags |= flag;
                _irqLatched = true;
                DriveNirq();
            }
        }

        // The pull-up is the board's, whatever the host sets on its own pin.
        private void DriveNirq() => _nirq.Drive(!(_irqLatched || _tunnelIrq || _responseExpires.IsSet));

        private void Require(bool kept, string rule)
        {
            if (!kept && _isPresent)
            {
                _world.Violate(Part, rule);
            }
        }

        // For rules that a host cannot always keep after a transfer has failed.
        private void Expect(bool kept, string rule) => Require(kept || Now - _bus.LastFaultAt < FaultShadow, rule);

        private void MissDeadline(string name)
        {
            MissedDeadlines++;
            _world.Trace?.Invoke(Part, name + " ran out");
            Expect(AcceptsMissedDeadlines, name + " missed");
        }
    }
}
