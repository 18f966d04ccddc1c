using Firmware.Update.Modules;

namespace SampleModule
{
    /// <summary>An updatable application: it counts taps and shows the count on the status card.</summary>
    public sealed class TapCounter : IModule
    {
        private const int SecondsBeforeConfirming = 2;

        private IModuleHost _host = null!;
        private int _taps;
        private int _seconds;

        /// <inheritdoc/>
        public void Start(IModuleHost host)
        {
            _host = host;
            ShowCount();
        }

        /// <inheritdoc/>
        public void Handle(ModuleEvent moduleEvent)
        {
            switch (moduleEvent)
            {
                // Confirm only when the new code has shown that it works: until then, any failure brings the old module back.
                case ModuleEvent.Tick when ++_seconds == SecondsBeforeConfirming:
                    _host.Confirm();
                    break;
                case ModuleEvent.FieldOn:
                    _taps++;
                    ShowCount();
                    break;
                case ModuleEvent.MessageWritten:
                    _host.Log("the content now has " + _host.ContentLength + " bytes");
                    break;
            }
        }

        private void ShowCount() => _host.SetNote("Taps: " + _taps);
    }
}
