using Firmware.Core.Labels;
using Firmware.Core.Settings;
using Firmware.Simulation;
using Firmware.Simulation.Labels;

namespace Host.Cli.Sim;

/// <summary><c>--chip sic43nt</c>: a new label, which the station sets up before readers meet it.</summary>
internal sealed partial class SimBoard
{
    private LabelProfile? _demoProfile;

    private void FitStation(BoardSettings settings)
    {
        settings.Clrc663 ??= SimulatedWiring.Clrc663();
        settings.Labels ??= _demoProfile = SimulatedLabels.DemoProfile();
    }

    private Sic43NtModel SetUpLabel()
    {
        // Stored settings replace the ones above.
        if (Board.Firmware.Settings is not { Clrc663: not null, Labels: { } profile })
        {
            throw new RefusedException("--chip sic43nt: the stored settings need a CLRC663 and a label profile");
        }

        Sic43NtModel label = SimulatedLabels.NewLabel(World);
        label.Pin = profile.Pin == LabelPin.Tamper ? RfdPinWiring.Grounded : RfdPinWiring.Floating;
        LabelReport report = Board.Visit(label);
        if (!report.IsFinished)
        {
            throw new RefusedException(report.ToString());
        }

        Terminal.Say($"label URL: {Board.ReadUrl(label)}");
        if (profile == _demoProfile)
        {
            // This secret was made a moment ago and goes with the process. A key from the user's own is never shown.
            Terminal.Say($"label key (demonstration): {Convert.ToHexString(new LabelKeys(profile.Secret).Derive(label.Uid).Key)}");
        }

        return label;
    }
}
