using System.Security.Cryptography;
using Firmware.Core.Content;
using Firmware.Core.Settings;
using Firmware.Ndef;
using Firmware.Update.Slots;
using Host.Cli.Update;
using Host.Tests.Compiled;
using Host.Tests.Drivers;
using Host.Tests.Support;
using Host.Tests.Update;
using Xunit;

namespace Host.Tests.Flash;

/// <summary>One good file of each kind that flash.ps1 stores.</summary>
internal static class UserFiles
{
    public const string All = "-Settings 'my board.json' -Key 'my key.pem' -Content 'my message.ndef' -Patch 'my patch.bin' -Module 'my module.bin'";

    public static byte[] Message(int length) => NdefMessage.Encode(new MimeRecord("a/b", new byte[length - (length < 262 ? 6 : 9)]));

    public static byte[] Module(RSA signer) => ImageBuilder.Build(signer, [File.ReadAllBytes(CoreLibrary.Pe)], ImageBuilder.ParseVersion("1.0.0"), null);

    public static void WriteAll(TempFolder folder)
    {
        folder.Write("my board.json", "{}");
        folder.Write("my key.pem", TestKeys.OwnerPem);
        folder.Write("my message.ndef", Message(32_765));
        folder.Write("my patch.bin", Rf430DriverTests.BytesWithThePatchsCrc());
        folder.Write("my module.bin", Module(TestKeys.Owner));
    }

    /// <summary>Checks that the files, and no others, are under the names that the firmware looks for.</summary>
    public static void AssertStored(TempFolder folder, string drive, string board)
    {
        Assert.Equal(0, CliRun.Of("settings", "compile", folder["my board.json"], "--output", folder["compiled"], "--board", board).ExitCode);
        Dictionary<string, string> sources = new()
        {
            [SettingsFormat.FileName] = "compiled",
            [UpdateFiles.Key] = "my key.pem",
            [ContentJob.ImportFile] = "my message.ndef",
            [Rf430Job.PatchFile] = "my patch.bin",
            [UpdateFiles.Slot(0)] = "my module.bin",
        };

        Assert.Equal(sources.Keys.Order(), Directory.GetFiles(folder[drive]).Select(Path.GetFileName).Order());
        Assert.All(sources, file => Assert.Equal(File.ReadAllBytes(folder[file.Value]), File.ReadAllBytes(folder[$"{drive}/{file.Key}"])));
    }
}
