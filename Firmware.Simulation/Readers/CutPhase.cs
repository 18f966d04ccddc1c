namespace Firmware.Simulation.Readers
{
    /// <summary>The moment of an exchange at which the field is lost.</summary>
    internal enum CutPhase
    {
        BeforeCommand,

        /// <summary>The tag has the whole command, and the reader gets no answer.</summary>
        BeforeAnswer,

        AfterAnswer,
    }
}
