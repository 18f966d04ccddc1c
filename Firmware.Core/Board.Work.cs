namespace Firmware.Core
{
    internal abstract partial class Board
    {
        /// <summary>Accounts for hashing or cipher work just done. On a real board the time has passed by itself, and this does nothing.</summary>
        public void Charge(int instructions) => (Clock as IWorkMeter)?.Compute(instructions);
    }
}
