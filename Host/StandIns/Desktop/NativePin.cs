using Firmware.Drivers.Ports;
using Firmware.Simulation;
using StandIns;

namespace System.Device.Gpio;

internal sealed class NativePin : IWakeSignal
{
    private const int Stm32PinsPerPort = 16;

    private readonly StandInRuntime _runtime = StandInRuntime.Current;
    private readonly GpioPin _pin;
    private readonly Wire _wire;
    private bool _isOutput;
    private bool _isLowUnasked;

    public NativePin(GpioPin pin, PinMode mode)
    {
        _runtime.Reserve(pin.PinNumber);
        _pin = pin;
        _wire = _runtime.Panel.Pin(pin.PinNumber);
        SetMode(mode);
    }

    public void SetMode(PinMode mode)
    {
        _isLowUnasked = _isOutput = mode == PinMode.Output;
        if (_isOutput)
        {
            if (!_runtime.CanDrive(_pin.PinNumber))
            {
                throw new ArgumentException(null, nameof(mode));
            }

            _wire.Drive(false);
        }
        else if (_runtime.CanDrive(_pin.PinNumber))
        {
            // An input-only pin has no pull resistors, and ignores the request for one.
            _wire.PullUp = mode != PinMode.InputPullDown;
        }
    }

    /// <summary>Turns the interrupt on, as the first handler does.</summary>
    public void Watch()
    {
        int line = _pin.PinNumber % Stm32PinsPerPort;
        _runtime.InterruptLines.TryAdd(line, _pin.PinNumber);
        _runtime.Expect(!_runtime.IsStm32 || _runtime.InterruptLines[line] == _pin.PinNumber, $"interrupt line {line} is taken from another pin");
        _wire.WakeOnChange(this);
    }

    public bool Read() => _wire.IsHigh();

    public void Write(bool high)
    {
        if (!_isOutput)
        {
            throw new ArgumentException(null, nameof(high));
        }

        if (_isLowUnasked && high)
        {
            _runtime.Expect(false, $"pin {_pin.PinNumber} pulsed low as it became an output");
        }

        _isLowUnasked = false;
        _wire.Write(high);
    }

    public void Close() => _runtime.OpenPins.Remove(_pin.PinNumber);

    void IWakeSignal.Set() => _pin.RaiseChanged(_wire.Level);

    void IWakeSignal.Wait(int milliseconds) => throw new NotSupportedException();
}
