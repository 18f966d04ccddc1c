using System;
using System.Reflection;
using System.Threading;
using Firmware.Drivers.Ports;
using Firmware.Update.Images;

namespace Firmware.Update.Modules
{
    /// <summary>How a board loads a module and gives it a thread. A simulation replaces parts of it.</summary>
    internal class ModuleRuntime
    {
        private readonly IWakeSignal _wake;

        public ModuleRuntime(IWakeSignal wake) => _wake = wake;

        /// <summary>Gets the kind of image that <see cref="Load"/> takes.</summary>
        public virtual ModuleClass Class => ModuleClass.Pe;

        /// <summary>Loads the assemblies, which only a reboot unloads, and makes the module. It runs their code, so call it on their thread.</summary>
        public virtual IModule Load(byte[][] assemblies)
        {
            Assembly? last = null;
            foreach (byte[] assembly in assemblies)
            {
                bool hasHidden = Class.HoldsPeFiles && StaticConstructors.Hide(assembly);
                last = Assembly.Load(assembly);
                if (hasHidden)
                {
                    StaticConstructors.Run(last);
                }
            }

            ConstructorInfo? found = null;
            int count = 0;
            foreach (Type type in last!.GetTypes())
            {
                if (type.IsPublic && type.IsClass && !type.IsAbstract && IsModule(type))
                {
                    found = type.GetConstructor(new Type[0]);
                    count++;
                }
            }

            return count == 1 && found != null
                ? (IModule)found.Invoke(null)
                : throw new InvalidOperationException("The last assembly needs exactly one public IModule with a parameterless constructor.");
        }

        /// <summary>Starts the module's thread. nanoCLR never interrupts a 20 ms time slice, so the module gets as few as possible.</summary>
        public virtual void Start(ModuleThread thread) => new Thread(thread.Run) { Priority = ThreadPriority.Lowest }.Start();

        /// <summary>Called on the module's thread when the loop has something to do for it.</summary>
        public virtual void SignalLoop() => _wake.Set();

        /// <summary>Called on the loop's thread when the module has been set running. A board's loop goes straight on.</summary>
        public virtual void AwaitModule()
        {
        }

        private static bool IsModule(Type type)
        {
            foreach (Type implemented in type.GetInterfaces())
            {
                if (implemented == typeof(IModule))
                {
                    return true;
                }
            }

            return false;
        }
    }
}
