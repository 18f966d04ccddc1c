using System;
using System.Collections.Generic;
using Firmware.Simulation;

namespace StandIns;

/// <summary>The native side of one boot of a simulated board: what the stand-ins find when they call into the runtime.</summary>
internal sealed class StandInRuntime(SimulatedBoard board)
{
    [ThreadStatic]
    private static StandInRuntime? _current;

    /// <summary>Gets the runtime of the board that this thread is running. The packages' API is static, so this is too.</summary>
    public static StandInRuntime Current => _current ?? throw new InvalidOperationException("No simulated board is running on this thread.");

    public SimulatedBoard Board => board;

    public HashSet<int> OpenPins { get; } = [];

    public void Enter() => _current = this;
}
