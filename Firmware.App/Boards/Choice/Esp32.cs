namespace Firmware.App.Boards
{
    /// <summary>The board of this build. nfproj-props/Esp32.props picks this file from its folder.</summary>
    internal static class ThisBoard
    {
        public const string Name = "ESP32";

        public static PlatformBoard Create() => new Esp32Board(isS3: false);
    }
}
