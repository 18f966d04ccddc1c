using System;
using Firmware.Update.Modules;

namespace DemoModule;

/// <summary>The demo's bad release: it starts well and throws a moment later.</summary>
public sealed class Crasher : IModule
{
    public void Start(IModuleHost host) => host.SetNote("About to crash");

    public void Handle(ModuleEvent moduleEvent) => throw new InvalidOperationException("a bug in the new release");
}
