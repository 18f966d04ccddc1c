namespace Firmware.Simulation.Labels
{
    /// <summary>What can befall one exchange. A removal takes every tag out of the field.</summary>
    internal enum RfFault
    {
        None,

        RemoveBeforeCommand,

        /// <summary>Half-way from the command to its answer, which for a write is while the EEPROM is programmed.</summary>
        RemoveDuringWrite,

        /// <summary>The command has had its whole effect, but the answer is never sent.</summary>
        RemoveBeforeAnswer,

        /// <summary>One bit flips.</summary>
        CorruptCommand,

        /// <summary>One bit flips.</summary>
        CorruptAnswer,

        /// <summary>The tag stays, and believes that it has answered.</summary>
        LoseAnswer,

        /// <summary>Only the first three bits of the answer arrive.</summary>
        CutAnswer,
    }
}
