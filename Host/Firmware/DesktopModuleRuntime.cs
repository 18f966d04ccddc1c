using System.Threading;
using Firmware.Update.Images;

namespace Firmware.Simulation;

/// <summary>Loads modules that were built for the desktop.</summary>
internal class DesktopModuleRuntime(World world) : SimulatedModuleRuntime(world)
{
    public override ModuleClass Class => ModuleClass.Desktop;

    // .NET cannot end a thread that hangs, so it must not keep the process alive.
    protected override Thread CreateThread(ThreadStart run) => new(run) { IsBackground = true, Name = "module" };
}

internal partial class SimulatedBoard
{
    partial void FitDesktopModules() => Modules = new DesktopModuleRuntime(World);
}
