using Firmware.App.Boards;
using Firmware.Core;
using Firmware.Core.Settings;
using Firmware.Simulation;

namespace StandIns;

/// <summary>A simulated board whose firmware reaches the chips as on a real one: through its board class and the adapters.</summary>
internal sealed class DesktopBoard(HostCosts host, BoardSettings settings) : SimulatedBoard(host, settings)
{
    private StandInRuntime? _runtime;

    protected override Board CreateBoard()
    {
        _runtime = new StandInRuntime(this);
        _runtime.Enter();
        return new Esp32Board(World.Processor, World.Processor, Log);
    }

    protected override int Step()
    {
        _runtime?.Enter();
        return base.Step();
    }
}
