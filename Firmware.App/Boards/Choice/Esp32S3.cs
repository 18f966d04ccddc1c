namespace Firmware.App.Boards
{
    /// <summary>The board of this build. nfproj-props/Esp32S3.props picks this file from its folder.</summary>
    internal static class ThisBoard
    {
        public const string Name = "ESP32-S3";

        public static PlatformBoard Create() => new Esp32Board(isS3: true);
    }
}
