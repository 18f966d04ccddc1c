using System.Security.Cryptography;
using Firmware.Core.Settings;
using Firmware.Simulation;
using Firmware.Simulation.Rf;
using Firmware.Update;
using Firmware.Update.Images;
using Firmware.Update.Slots;
using Host.Cli.Update;
using StandIns;

namespace Host.Cli.Bench;

/// <summary>Updates by an Android phone at 106 kbit/s, each in one tap, timed from the first Select.</summary>
internal static class UpdateBench
{
    private const int Small = 64 * 1024;
    private const int Large = 640 * 1024;

    public static IEnumerable<Figure> Measure()
    {
        using var key = RSA.Create(2048);
        byte[] small = ImageOf(Small, key);
        byte[] large = ImageOf(Large, key);

        Run ideal = Update(small, key, HostCosts.Ideal, 400_000);
        yield return new("Update 64 KB, transfer, ideal, 400 kHz", Small / ideal.Stored, "bytes/s");
        yield return new("Update 64 KB, transfer, ideal, 400 kHz, share of the limit", 100 * Small / ideal.Stored / WriteLimit(), "%");
        yield return new("Update 640 KB, transfer, ideal, 400 kHz", Large / Update(large, key, HostCosts.Ideal, 400_000).Stored, "bytes/s");
        foreach ((byte[] image, int i2cHz) in new[] { (small, 100_000), (small, 400_000), (large, 400_000) })
        {
            Run run = Update(image, key, HostCosts.Esp32, i2cHz);
            string name = $"Update {image.Length / 1024} KB, esp32, {i2cHz / 1000} kHz";
            yield return new($"{name}, until stored", run.Stored, "s");
            yield return new($"{name}, until verified", run.Verified, "s");
            yield return new($"{name}, until restarted, verified again and confirmed", run.Installed, "s");
            yield return new($"{name}, most buffer memory until verified", run.BufferBytes, "bytes");
        }
    }

    /// <summary>The bytes a second of back-to-back Update Binary commands of 246 bytes.</summary>
    private static double WriteLimit()
    {
        const int Block = 246, CommandOverhead = 6, AnswerLength = 3;
        const long TurnAround = 300 * VirtualClock.Microsecond;
        long exchange = RfLink.AirTime(RfTechnology.TypeB, 106, CommandOverhead + Block) + TurnAround + RfLink.AirTime(RfTechnology.TypeB, 106, AnswerLength);
        return (double)Block * VirtualClock.Second / exchange;
    }

    private static byte[] ImageOf(int length, RSA key)
    {
        ImageVersion version = new(1, 0, 0, 0);
        int overhead = ImageBuilder.Sign(key, [], version, ImageBuilder.ProtectedEntries(ModuleClass.Pe, 0)).Length;
        return ImageBuilder.Build(key, [BlankPe.Create(length - overhead)], version);
    }

    private static Run Update(byte[] image, RSA key, HostCosts host, int i2cHz)
    {
        DesktopBoard board = new(host, new BoardSettings { Rf430 = SimulatedWiring.Rf430(i2cHz), LargestImage = Large });
        board.Modules = new BlankPeRuntime(board.World, _ => new ScriptedModule(module => module.Confirm()));
        board.Flash.Capacity = 2 * 1024 * 1024;
        board.Flash.Put(UpdateFiles.Key, ImageBuilder.PublicPem(key));
        board.Boot();

        // The sender hears of a result only at its next query, so the later times are the board's own.
        SimulatedPhone phone = new(board);
        Run run = new();
        long start = 0;
        double Elapsed() => (double)(board.World.Clock.Now - start) / VirtualClock.Second;
        board.Log.Written += line =>
        {
            run.Verified = run.Verified == 0 && line.EndsWith("accepted", StringComparison.Ordinal) ? Elapsed() : run.Verified;
            run.Installed = line.EndsWith("installed", StringComparison.Ordinal) ? Elapsed() : run.Installed;
        };
        UpdateStatus result = phone.Install(image, status =>
        {
            start = start == 0 ? phone.Reader.FirstSelectAt : start;
            run.Stored = run.Stored == 0 && status.Stored == image.Length ? Elapsed() : run.Stored;
            run.BufferBytes = run.Verified == 0 ? Math.Max(run.BufferBytes, BufferCensus.BytesHeldBy(board.Firmware)) : run.BufferBytes;
        });

        bool isSound = result.State == UpdateState.Installed && board.World.ViolationCount == 0 && image.AsSpan().SequenceEqual(board.Flash.Peek(UpdateFiles.Slot(1)));
        board.PowerOff();
        return isSound ? run : throw new RefusedException($"the update went wrong ({result}) {board.World.Violations}");
    }

    private sealed class Run
    {
        public double Stored { get; set; }

        public double Verified { get; set; }

        public double Installed { get; set; }

        public long BufferBytes { get; set; }
    }
}
