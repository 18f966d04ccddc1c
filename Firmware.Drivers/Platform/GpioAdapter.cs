using System;
using System.Device.Gpio;
using Firmware.Drivers.Ports;

namespace Firmware.Drivers.Platform
{
    /// <summary>A <see cref="GpioPin"/> as a port.</summary>
    internal sealed class GpioAdapter : IInputPin, IOutputPin, IDisposable
    {
        private readonly GpioPin _pin;
        private IWakeSignal? _signal;
        private bool _drives;

        private GpioAdapter(GpioPin pin) => _pin = pin;

        /// <summary>Opens an input, pulled to the level at which its chip is idle, so that a missing chip is quiet.</summary>
        public static GpioAdapter OpenInput(GpioController controller, int pin, bool pullUp) =>
            new(controller.OpenPin(pin, pullUp ? PinMode.InputPullUp : PinMode.InputPullDown));

        /// <summary>
        /// Opens an output. Both ports drive a pin low as they make it an output, which would reset a chip. So a line that
        /// starts high is held by the pull-up until its first <see cref="Write"/>, which should be low.
        /// </summary>
        public static GpioAdapter OpenOutput(GpioController controller, int pin, bool high)
        {
            GpioAdapter output = OpenInput(controller, pin, pullUp: high);
            if (!high)
            {
                output.Write(false);
            }

            return output;
        }

        public bool IsHigh() => (bool)_pin.Read();

        public void Write(bool high)
        {
            if (!_drives)
            {
                _pin.SetPinMode(PinMode.Output);
                _drives = true;
            }

            _pin.Write(high);
        }

        public void WakeOnChange(IWakeSignal signal)
        {
            bool subscribed = _signal != null;
            _signal = signal;
            if (!subscribed)
            {
                _pin.ValueChanged += OnChanged;
            }
        }

        public void Dispose() => _pin.Dispose();

        // All GPIO handlers share one thread, so this one only wakes the loop.
        private void OnChanged(object sender, PinValueChangedEventArgs e) => _signal?.Set();
    }
}
