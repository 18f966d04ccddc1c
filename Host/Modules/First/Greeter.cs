using Firmware.Update.Modules;

namespace DemoModule;

/// <summary>The demo's version 1: the least that a module can do.</summary>
public sealed class Greeter : IModule
{
    public void Start(IModuleHost host)
    {
        host.SetNote("Hello");
        host.Confirm();
    }

    public void Handle(ModuleEvent moduleEvent)
    {
    }
}
