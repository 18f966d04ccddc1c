using Firmware.Update.Slots;
using Host.Cli.Update;

namespace Host.Cli.Sim;

internal sealed partial class SimBoard
{
    partial void InstallKey(byte[] pem) => Board.Flash.Put(UpdateFiles.Key, KeyFile.PlainPublic(Options.KeyFile!, pem));
}
