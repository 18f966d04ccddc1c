using Firmware.Simulation;
using Firmware.Update.Images;
using Firmware.Update.Modules;

namespace Host.Cli.Bench;

/// <summary>Makes a simulated board take images of .pe files, as a real one does. The desktop cannot run those, so <paramref name="load"/> supplies the module.</summary>
internal sealed class BlankPeRuntime(World world, Func<byte[][], IModule> load) : DesktopModuleRuntime(world)
{
    public override ModuleClass Class => ModuleClass.Pe;

    public override IModule Load(byte[][] assemblies) => load(assemblies);
}

/// <summary>A module made of two delegates.</summary>
internal sealed class ScriptedModule(Action<IModuleHost> start, Action<IModuleHost, ModuleEvent>? handle = null) : IModule
{
    private IModuleHost? _host;

    public void Start(IModuleHost host) => start(_host = host);

    public void Handle(ModuleEvent moduleEvent) => handle?.Invoke(_host!, moduleEvent);
}
