namespace Firmware.Core.Settings
{
    /// <summary>Which chips a board has and how they are wired. A chip that is null is not fitted.</summary>
    internal sealed partial class BoardSettings
    {
        /// <summary>Stands for a line that is not wired, or whose pin the board fixes.</summary>
        public const int NoPin = -1;

        public Rf430Settings? Rf430 { get; set; }

        public Mn63YSettings? Mn63Y { get; set; }

        public Clrc663Settings? Clrc663 { get; set; }

        public bool ContentReadOnly { get; set; }
    }
}
