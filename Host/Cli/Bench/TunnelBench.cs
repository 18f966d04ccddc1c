using Firmware.Core.Settings;
using Firmware.Simulation;
using Firmware.Simulation.Readers;
using StandIns;

namespace Host.Cli.Bench;

/// <summary>The MN63Y1208's tunnel on the esp32 host, and what an idle chip costs the RF430CL331H's streams.</summary>
internal static class TunnelBench
{
    private const int Requests = 200;
    private const int MessageLength = 32_765;

    public static IEnumerable<Figure> Measure()
    {
        foreach ((bool felica, string protocol) in new[] { (false, "Type B, 106 kbit/s"), (true, "FeliCa, 212 kbit/s") })
        {
            (double reading, long slowestRead) = Tunnel(felica, write: false);
            (double writing, long slowestWrite) = Tunnel(felica, write: true);
            yield return new($"Tunnel read, {protocol}, esp32", reading, "bytes/s");
            yield return new($"Tunnel write, {protocol}, esp32", writing, "bytes/s");
            yield return new($"Slowest tunnel answer, {protocol}, esp32", (double)Math.Max(slowestRead, slowestWrite) / VirtualClock.Millisecond, "ms");
        }

        (int RfKbps, int I2cHz)[] links = [(106, 100_000), (106, 400_000), (848, 100_000), (848, 400_000)];
        double drop = links.Max(link => Math.Max(StreamingDrop(write: false, link.RfKbps, link.I2cHz), StreamingDrop(write: true, link.RfKbps, link.I2cHz)));
        yield return new("Largest drop in streaming with an idle MN63Y1208, esp32", drop, "%");
    }

    /// <summary>Returns by how many per cent an idle MN63Y1208 on a bus of its own slows a 32,765-byte stream.</summary>
    public static double StreamingDrop(bool write, int rfKbps, int i2cHz) =>
        100 * (1 - ((double)StreamTime(write, rfKbps, i2cHz, null) / StreamTime(write, rfKbps, i2cHz, SimulatedWiring.Mn63Y())));

    // The longest requests: back to back for the rate, then each to a sleeping loop at another phase of its tick.
    private static (double BytesPerSecond, long SlowestAnswer) Tunnel(bool felica, bool write)
    {
        DesktopBoard board = new(HostCosts.Esp32, new BoardSettings { Rf430 = SimulatedWiring.Rf430(), Mn63Y = SimulatedWiring.Mn63Y() });
        board.Boot();
        TunnelReader reader = new(board, felica);
        byte[] data = new SeededRandom(1).Bytes(write ? reader.LongestWrite : reader.LongestRead);
        int delivered = 0;
        board.Firmware.Card!.SetReply(data);
        board.Firmware.Card.MessageReceived += (_, e) => delivered += e.Message.AsSpan().SequenceEqual(data) ? 1 : 0;
        reader.Enter();

        long start = board.World.Clock.Now;
        Send(pause: 0);
        double rate = (double)Requests * data.Length * VirtualClock.Second / (board.World.Clock.Now - start);
        Send(pause: 100 * VirtualClock.Millisecond);
        board.World.RunFor(100 * VirtualClock.Millisecond);
        return delivered == 2 * Requests && board.World.ViolationCount == 0
            ? (rate, reader.SlowestAnswer)
            : throw new RefusedException($"the tunnel delivered {delivered} of {2 * Requests} requests {board.World.Violations}");

        void Send(long pause)
        {
            for (int i = 0; i < Requests; i++)
            {
                board.World.RunFor(pause == 0 ? 0 : pause + (i * board.World.Host.Tick / Requests));
                if (write)
                {
                    reader.Write(TunnelReader.Mailbox, data);
                }
                else if (reader.Read(TunnelReader.Mailbox, data.Length).Data.AsSpan().SequenceEqual(data))
                {
                    delivered++;
                }
            }
        }
    }

    private static long StreamTime(bool write, int rfKbps, int i2cHz, Mn63YSettings? mn63Y)
    {
        Rf430Settings rf430 = SimulatedWiring.Rf430(i2cHz);
        rf430.HighDataRates = rfKbps > 106;
        DesktopBoard board = new(HostCosts.Esp32, new BoardSettings { Rf430 = rf430, Mn63Y = mn63Y });
        byte[] message = new SeededRandom(2).Bytes(MessageLength);
        board.Boot();
        if (!write)
        {
            board.Firmware.Content.Replace(message);
        }

        // Both boards meet the phone at the same phase of the tick, and a check of the card falls due during the stream.
        board.World.RunFor((5_200 * VirtualClock.Millisecond) - board.World.Clock.Now);
        Type4Reader phone = new(board.World, board.Rf430) { ReadsAtDiscovery = false };
        phone.Link.MaxKbps = rfKbps;
        phone.BeginTap();
        if (write)
        {
            phone.BeginWrite(message);
        }
        else
        {
            phone.BeginRead();
        }

        phone.Wait();
        long time = phone.LastAnswerAt - phone.FirstSelectAt;
        return (write ? phone.ReadNdef() : phone.Message).AsSpan().SequenceEqual(message) && board.World.ViolationCount == 0
            ? time
            : throw new RefusedException($"the stream failed: {phone.Error} {board.World.Violations}");
    }
}
