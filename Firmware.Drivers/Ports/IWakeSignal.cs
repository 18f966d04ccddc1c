namespace Firmware.Drivers.Ports
{
    /// <summary>What a loop sleeps on. A signal set before the wait ends that wait at once.</summary>
    public interface IWakeSignal
    {
        /// <summary>Ends the current or the next wait. Any thread may call it.</summary>
        void Set();

        /// <summary>Waits until the signal is set, or for <paramref name="milliseconds"/>, and clears it.</summary>
        void Wait(int milliseconds);
    }
}
