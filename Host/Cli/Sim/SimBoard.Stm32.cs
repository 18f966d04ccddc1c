using Firmware.Core.Settings;
using Firmware.Simulation;
using StandIns;

namespace Host.Cli.Sim;

internal sealed partial class SimBoard
{
    partial void CreateStm32Board(HostCosts host, BoardSettings settings, ref SimulatedBoard? board) =>
        board = Options.Board == SimOptions.Stm32 ? new DesktopBoard(host, settings, BoardKind.Stm32F769) : null;
}
