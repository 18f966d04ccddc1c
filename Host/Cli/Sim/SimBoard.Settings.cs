using Firmware.App.Boards;
using Firmware.Core.Settings;

namespace Host.Cli.Sim;

internal sealed partial class SimBoard
{
    // The firmware reads the file for itself, and reports a bad one. Here it only says how to wire the chip models.
    partial void TakeStoredSettings(ref BoardSettings settings)
    {
        bool isStm32 = Options.Board == SimOptions.Stm32;
        if (isStm32)
        {
            // The simulator's own wiring is an ESP32's.
            settings = Stm32Board.DefaultSettings();
            settings.Mn63Y = Options.Chip == SimOptions.Mn63Y ? settings.Mn63Y : null;
            settings.Clrc663 = Options.Chip == SimOptions.Sic43Nt ? settings.Clrc663 : null;
        }

        BoardSettings? stored = StoredFiles.GetValueOrDefault(SettingsFormat.FileName) is { } file ? SettingsFormat.Decode(file, out _) : null;
        if (stored is null || !(stored.Kind == settings.Kind || (stored.Kind == BoardKind.Esp32S3 && !isStm32)))
        {
            return;
        }

        string? missing = Options.Chip switch
        {
            SimOptions.Mn63Y => stored.Mn63Y is null ? "mn63y" : null,
            SimOptions.Sic43Nt => stored.Clrc663 is null ? "clrc663" : stored.Labels is null ? "labels" : null,
            _ => stored.Rf430 is null ? "rf430" : null,
        };
        settings = missing is null ? stored : throw new RefusedException($"--chip {Options.Chip}: the {SettingsFormat.FileName} in {Options.StateFolder} has no {missing}");
    }
}
