using Firmware.Drivers.Ports;

namespace Firmware.Simulation
{
    internal delegate void LineHandler(string line);

    /// <summary>A log that keeps its latest lines for tests.</summary>
    internal sealed class RecordedLog : ILog
    {
        private const int MostCharactersKept = 2000;

        public event LineHandler? Written;

        public string Text { get; private set; } = string.Empty;

        public void Write(string line)
        {
            string text = Text + line + "\n";
            Text = text.Length > MostCharactersKept ? text.Substring(text.Length - MostCharactersKept) : text;
            Written?.Invoke(line);
        }
    }
}
