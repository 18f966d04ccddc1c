namespace Firmware.Simulation.Readers
{
    /// <summary>Whose reader software a <see cref="Type4Reader"/> imitates. docs/simulator.md compares them.</summary>
    internal enum ReaderStyle
    {
        Android,
        Nfcpy,
        Neard,
        Qt,
    }
}
