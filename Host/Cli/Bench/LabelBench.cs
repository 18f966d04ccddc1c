using Firmware.Core.Labels;
using Firmware.Core.Settings;
using Firmware.Simulation;
using Firmware.Simulation.Labels;
using Host.Cli.Sim;
using StandIns;

namespace Host.Cli.Bench;

/// <summary>How long the station takes over a new label with the default profile, and over a finished one.</summary>
internal static class LabelBench
{
    public static IEnumerable<Figure> Measure()
    {
        foreach (HostCosts host in (HostCosts[])[HostCosts.Ideal, HostCosts.Esp32])
        {
            DesktopBoard board = new(host, new BoardSettings { Clrc663 = SimulatedWiring.Clrc663(), Labels = SimulatedLabels.DemoProfile() });
            board.Boot();
            Sic43NtModel label = SimulatedLabels.NewLabel(board.World);
            (double setUp, double floor) = TimeVisit(board, label, LabelOutcome.SetUp);
            yield return new Figure($"Setting up a label, {host.Name}", setUp, "ms");
            yield return new Figure($"Setting up a label against its EEPROM and air time, {host.Name}", setUp / floor, "times");
            yield return new Figure($"Checking a label, {host.Name}", TimeVisit(board, label, LabelOutcome.Checked).Milliseconds, "ms");
            if (host.Tick > 0)
            {
                yield return new Figure($"Processor time of an empty station, {host.Name}", BusyPercent(board), "%");
            }

            board.PowerOff();
        }
    }

    /// <summary>Samples, for ten seconds, how much of the time the loop is awake.</summary>
    public static double BusyPercent(SimulatedBoard board)
    {
        const int Samples = 10_000;
        World world = board.World;
        int awake = 0;
        int taken = 0;
        Alarm? sampler = null;
        sampler = world.Clock.CreateAlarm(() =>
        {
            awake += world.Processor.IsAsleep ? 0 : 1;
            if (++taken < Samples)
            {
                // Out of step with the scheduler's tick.
                sampler!.SetAfter(997 * VirtualClock.Microsecond);
            }
        });
        sampler.SetAfter(0);
        world.RunUntil(() => taken == Samples, 20 * VirtualClock.Second);
        return 100.0 * awake / taken;
    }

    /// <summary>Times a visit from the moment at which the field first reaches the label to the application's event.</summary>
    private static (double Milliseconds, double EepromAndAir) TimeVisit(SimulatedBoard board, Sic43NtModel label, LabelOutcome expected)
    {
        TagField field = board.Clrc663.Field;
        World world = board.World;
        world.RunUntil(() => !field.IsOn, VirtualClock.Second);
        field.Place(label);
        world.RunUntil(() => field.IsOn, VirtualClock.Second);
        long start = world.Clock.Now;
        long floorBefore = field.EepromTime + field.AirTime;
        LabelReport report = board.NextReport();
        double taken = world.Clock.Now - start;
        double floor = field.EepromTime + field.AirTime - floorBefore;
        field.Remove(label);
        world.RunFor(VirtualClock.Second);
        return report.Outcome == expected && world.ViolationCount == 0
            ? (taken / VirtualClock.Millisecond, floor / VirtualClock.Millisecond)
            : throw new RefusedException($"{report} {world.Violations}");
    }
}
