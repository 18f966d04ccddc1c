namespace Firmware.Simulation.Labels
{
    internal enum TypeAState
    {
        Idle,
        Halted,
        Ready,
        Active,
        Authenticated,
    }
}
