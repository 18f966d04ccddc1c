namespace Firmware.Core.Settings
{
    internal sealed partial class BoardSettings
    {
        /// <summary>Gets or sets the most bytes of an update image. Two of the default size and the content fit a 256 KB partition.</summary>
        public int LargestImage { get; set; } = 80 * 1024;
    }
}
