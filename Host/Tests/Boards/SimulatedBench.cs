using System.Runtime.CompilerServices;
using Firmware.App.Boards;
using Firmware.Simulation;
using Firmware.Simulation.Labels;
using Firmware.Tests.Bench;
using StandIns;

namespace Host.Tests.Boards;

/// <summary>Gives each test of the bench group a fresh board with the three chip models and a new label, in place of real ones.</summary>
internal static class SimulatedBench
{
    [ThreadStatic]
    private static DesktopBoard _chosen;

    [ModuleInitializer]
    public static void Install() => Rig.Source = () =>
    {
        DesktopBoard board = _chosen ?? Build();
        return new Rig(board.OpenBare(), board.Settings);
    };

    public static DesktopBoard Build(HostCosts host = null, Sic43NtReadings label = null)
    {
        DesktopBoard board = new(host ?? HostCosts.Esp32, DesktopBoard.PrefersStm32 ? Stm32Board.DefaultSettings() : Esp32Board.DefaultSettings());
        board.Clrc663.Field.Place(new Sic43NtModel(board.World, Hex.Parse("39490F00001234"), label));
        return board;
    }

    /// <summary>Runs a bench test on <paramref name="board"/>, and returns what it threw, or null if it passed.</summary>
    public static Exception Run(DesktopBoard board, Action test)
    {
        _chosen = board;
        Exception thrown = Xunit.Record.Exception(test);
        _chosen = null;
        return thrown;
    }
}
