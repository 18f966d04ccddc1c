using System;
using Firmware.Drivers.Ports;

namespace Firmware.Simulation
{
    /// <summary>
    /// A digital line between a chip and a GPIO. Models use <see cref="Level"/>, <see cref="Drive"/> and
    /// <see cref="Release"/>, which are free; the firmware uses the port members, which cost a GPIO call.
    /// </summary>
    internal sealed class Wire : IInputPin, IOutputPin
    {
        private readonly World _world;
        private IWakeSignal? _signal;
        private bool _driven;
        private bool _pullUp = true;

        public Wire(World world) => _world = world;

        public event Action? Changed;

        public bool Level { get; private set; } = true;

        /// <summary>Gets or sets a value indicating whether the line is high while nothing drives it.</summary>
        public bool PullUp
        {
            get => _pullUp;
            set
            {
                _pullUp = value;
                SetLevel(_driven ? Level : value);
            }
        }

        public void Drive(bool high)
        {
            _driven = true;
            SetLevel(high);
        }

        public void Release()
        {
            _driven = false;
            SetLevel(_pullUp);
        }

        public bool IsHigh()
        {
            Charge();
            return Level;
        }

        public void Write(bool high)
        {
            Charge();
            if (_world.IsPowered)
            {
                Drive(high);
            }
        }

        public void WakeOnChange(IWakeSignal signal) => _signal = signal;

        private void Charge()
        {
            _world.GpioCalls++;
            _world.Clock.Advance(_world.Host.GpioCall);
        }

        private void SetLevel(bool high)
        {
            if (Level != high)
            {
                Level = high;
                Changed?.Invoke();
                _signal?.Set();
            }
        }
    }
}
