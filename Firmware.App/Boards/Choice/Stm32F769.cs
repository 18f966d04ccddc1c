namespace Firmware.App.Boards
{
    /// <summary>The board of this build. nfproj-props/Stm32F769.props picks this file from its folder.</summary>
    internal static class ThisBoard
    {
        public const string Name = "STM32F769I-DISCO";

        public static PlatformBoard Create() => new Stm32Board();
    }
}
