using Firmware.Core.Content;
using Firmware.Update.Modules;

namespace Firmware.Core.Updates
{
    /// <summary>The firmware as a module sees it. Whatever touches the firmware's state runs on the loop.</summary>
    internal sealed class ModuleHost : IModuleHost
    {
        private readonly NfcFirmware _firmware;
        private readonly ModuleThread _thread;
        private readonly EventQueue _events = new();

        public ModuleHost(NfcFirmware firmware, ModuleThread thread, bool isOnTrial)
        {
            _firmware = firmware;
            _thread = thread;
            IsOnTrial = isOnTrial;
            firmware.ContentJob.Happened += _events.Add;
        }

        public bool IsOnTrial { get; private set; }

        public bool HasEvent => !_events.IsEmpty;

        public int ContentLength
        {
            get
            {
                int length = 0;
                _thread.Call(() => length = _firmware.Content.Length);
                return length;
            }
        }

        public ModuleEvent TakeEvent() => _events.Take() switch
        {
            ContentEvent.FieldOn => ModuleEvent.FieldOn,
            ContentEvent.FieldOff => ModuleEvent.FieldOff,
            ContentEvent.MessageRead => ModuleEvent.MessageRead,
            _ => ModuleEvent.MessageWritten,
        };

        public int ReadContent(int position, byte[] buffer, int offset, int count)
        {
            int read = 0;
            _thread.Call(() => read = _firmware.Content.Read(position, buffer, offset, count));
            return read;
        }

        public void ReplaceContent(byte[] message) => _thread.Call(() => _firmware.Content.Replace(message));

        public void SetNote(string? note) => _thread.Call(() => _firmware.Status.SetNote(note));

        public void Log(string line) => _thread.Call(() => _firmware.Status.Log.Write("module: " + line));

        public void Confirm() => IsOnTrial = false;
    }
}
