namespace Firmware.Update.Modules
{
    /// <summary>
    /// The application that an update replaces. Its last assembly holds exactly one public class that implements this,
    /// with a public constructor that takes nothing.
    /// </summary>
    /// <remarks>
    /// Calls come one at a time, on a thread of the module's own. If one throws or takes longer than 10 seconds, the board
    /// restarts, and a module on trial is reverted. Static constructors count as part of <see cref="Start"/>.
    /// </remarks>
    public interface IModule
    {
        /// <summary>Called once after each boot.</summary>
        /// <param name="host">The firmware. Keep it for later calls.</param>
        void Start(IModuleHost host);

        /// <summary>Called for each event, in order, after it has happened. Ignore events that you do not know.</summary>
        void Handle(ModuleEvent moduleEvent);
    }
}
