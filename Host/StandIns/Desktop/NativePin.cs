using Firmware.Drivers.Ports;
using Firmware.Simulation;
using StandIns;

namespace System.Device.Gpio;

internal sealed class NativePin : IWakeSignal
{
    private readonly StandInRuntime _runtime = StandInRuntime.Current;
    private readonly GpioPin _pin;
    private readonly Wire _wire;

    public NativePin(GpioPin pin, PinMode mode)
    {
        if (!_runtime.OpenPins.Add(pin.PinNumber))
        {
            throw new InvalidOperationException($"Pin {pin.PinNumber} is already open.");
        }

        _pin = pin;
        _wire = _runtime.Board.Pin(pin.PinNumber);
        if (mode == PinMode.Output)
        {
            _wire.Drive(false);
            return;
        }

        _wire.PullUp = mode != PinMode.InputPullDown;
        _wire.WakeOnChange(this);
    }

    public bool Read() => _wire.IsHigh();

    public void Write(bool high) => _wire.Write(high);

    public void Close() => _runtime.OpenPins.Remove(_pin.PinNumber);

    void IWakeSignal.Set() => _pin.RaiseChanged(_wire.Level);

    void IWakeSignal.Wait(int milliseconds) => throw new NotSupportedException();
}
