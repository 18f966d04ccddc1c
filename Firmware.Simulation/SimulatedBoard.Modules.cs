using Firmware.Update.Modules;

namespace Firmware.Simulation
{
    internal partial class SimulatedBoard
    {
        /// <summary>Gets or sets how the next boot loads a module. By default it takes code for the runtime that the simulation is on.</summary>
        public ModuleRuntime? Modules { get; set; }

        private void FitModules()
        {
            FitDesktopModules();
            Booting += () => Firmware.Board.Modules = Modules ??= new SimulatedModuleRuntime(World);
        }

        partial void FitDesktopModules();
    }
}
