namespace Firmware.Simulation.Rf
{
    internal enum RfTechnology
    {
        TypeA,
        TypeB,
        Felica,
    }
}
