using Firmware.Core;
using Firmware.Drivers.Ports;
using Firmware.Simulation;

namespace StandIns;

/// <summary>The STM32F769's runtime takes the time from its RTC, in whole milliseconds. A wait that is timed by it can end almost one early.</summary>
internal sealed class Stm32Clock(Processor processor) : IClock, IWorkMeter
{
    public long Microseconds => processor.Microseconds / 1_000 * 1_000;

    public int TickMicroseconds => processor.TickMicroseconds;

    public void Sleep(int milliseconds) => processor.Sleep(milliseconds);

    public void Compute(long instructions) => processor.Compute(instructions);
}
