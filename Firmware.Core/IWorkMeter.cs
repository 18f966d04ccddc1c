namespace Firmware.Core
{
    /// <summary>A clock that has to be told about computation, because it is simulated.</summary>
    internal interface IWorkMeter
    {
        /// <summary>Lets the time of so many IL instructions pass.</summary>
        void Compute(long instructions);
    }
}
