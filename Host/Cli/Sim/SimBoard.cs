using Firmware.Core.Content;
using Firmware.Core.Settings;
using Firmware.Simulation;
using Firmware.Simulation.Rf;
using StandIns;

namespace Host.Cli.Sim;

/// <summary>The board that <c>sim</c> runs, set up as its options say. Nothing on disk changes before <see cref="Boot"/>.</summary>
internal sealed partial class SimBoard
{
    private const int LongestKeyFile = 16 * 1024;

    // The firmware commits a message within some 200 ms of its last byte.
    private const long SettlingTime = 400 * VirtualClock.Millisecond;

    private readonly StateFolder? _state;

    public SimBoard(SimOptions options, StateFolder? state, Terminal terminal)
    {
        Options = options;
        Terminal = terminal;
        _state = state;
        StoredFiles = state?.Load() ?? [];
        Board = CreateBoard();
        state?.Mirror(Board.Flash, StoredFiles);
        Board.Log.Written += terminal.Say;
        World.Trace = new TracePrinter(World.Clock, terminal, options.Trace).Print;
        if (options.KeyFile is not null)
        {
            InstallKey(UserFile.Read(options.KeyFile, LongestKeyFile));
        }

        if (options.NdefFile is not null)
        {
            byte[] message = UserFile.Read(options.NdefFile, ContentFile.MaxLength);
            Board.Flash.Put(ContentJob.ImportFile, message.Length > 0 ? message : throw new RefusedException($"{options.NdefFile} is empty, not an NDEF message"));
        }

        PrepareBoard();
    }

    public SimOptions Options { get; }

    public SimulatedBoard Board { get; }

    public World World => Board.World;

    public Terminal Terminal { get; }

    /// <summary>Gets the files that <c>--state</c> held at the start.</summary>
    private IReadOnlyDictionary<string, byte[]> StoredFiles { get; }

    /// <summary>Starts the firmware, and returns the tag that readers meet.</summary>
    public IRfTag Boot()
    {
        Board.Boot();
        Settle();
        IRfTag? tag = null;
        switch (Options.Chip)
        {
            case SimOptions.Mn63Y:
                ExposeMn63Y(ref tag);
                break;
            case SimOptions.Sic43Nt:
                ExposeSic43Nt(ref tag);
                break;
            default:
                tag = Board.Settings.Rf430 is null ? null : Board.Rf430;
                break;
        }

        Run(0);
        return tag ?? throw new RefusedException($"--chip {Options.Chip}: this board has no such chip");
    }

    /// <summary>Lets virtual time pass, and saves what the firmware has stored.</summary>
    public void Run(long nanoseconds)
    {
        World.RunFor(nanoseconds);
        _state?.Save();
    }

    /// <summary>Gives the firmware the time to store what it holds.</summary>
    public void Settle() => Run(SettlingTime);

    /// <summary>
    /// Comes between an APDU's answer and its delivery. A reader's user may kill the simulator as soon as a write is
    /// confirmed, so with <c>--state</c> the message is on disk first.
    /// </summary>
    public void BeforeAnswerTo(ReadOnlySpan<byte> apdu) => Run(_state is not null && apdu is [_, 0xD6, ..] ? SettlingTime : 0);

    private SimulatedBoard CreateBoard()
    {
        BoardSettings settings = new() { Rf430 = SimulatedWiring.Rf430() };
        TakeStoredSettings(ref settings);
        if (Options.Chip == SimOptions.Mn63Y)
        {
            FitMn63Y(settings);
        }
        else if (Options.Chip == SimOptions.Sic43Nt)
        {
            FitSic43Nt(settings);
        }

        // The ideal host: a reader in another process keeps no real time, so there is none to compare costs with.
        if (Options.Board == SimOptions.Esp32)
        {
            return new DesktopBoard(HostCosts.Ideal, settings);
        }

        SimulatedBoard? board = null;
        CreateStm32Board(HostCosts.Ideal, settings, ref board);
        return board ?? throw new RefusedException($"--board {Options.Board}: no such board");
    }

    // The hooks, in the order of their calls.
    partial void TakeStoredSettings(ref BoardSettings settings);

    partial void FitMn63Y(BoardSettings settings);

    partial void FitSic43Nt(BoardSettings settings);

    partial void CreateStm32Board(HostCosts host, BoardSettings settings, ref SimulatedBoard? board);

    partial void InstallKey(byte[] pem);

    partial void PrepareBoard();

    partial void ExposeMn63Y(ref IRfTag? tag);

    partial void ExposeSic43Nt(ref IRfTag? tag);
}
