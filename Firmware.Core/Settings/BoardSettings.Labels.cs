using Firmware.Core.Labels;

namespace Firmware.Core.Settings
{
    internal sealed partial class BoardSettings
    {
        /// <summary>Gets or sets what the station makes of a label. Without a profile it leaves its field off.</summary>
        public LabelProfile? Labels { get; set; }
    }
}
