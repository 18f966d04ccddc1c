using Firmware.Update.Modules;

namespace Firmware.Core
{
    internal abstract partial class Board
    {
        private ModuleRuntime? _modules;

        /// <summary>Gets or sets how modules are loaded and run. A simulation sets its own before the firmware starts.</summary>
        public ModuleRuntime Modules
        {
            get => _modules ??= new ModuleRuntime(Wake);
            set => _modules = value;
        }
    }
}
