using System;
using System.Threading;
using Firmware.App.Boards;
using Firmware.Core;
using Firmware.Core.Settings;
using Firmware.Simulation;

namespace StandIns;

/// <summary>A simulated board whose firmware reaches the chips as on a real one: through its board class and the adapters.</summary>
/// <param name="kind">
/// The board class to run. By default it is the one that <paramref name="settings"/> are for, except that an ESP32's run on
/// an STM32 if <see cref="PrefersStm32"/>. Time is charged by <paramref name="host"/> whatever the class: the STM32 has no costs of its own.
/// </param>
internal sealed class DesktopBoard(HostCosts host, BoardSettings settings, BoardKind? kind = null) : SimulatedBoard(host, settings)
{
    private static readonly AsyncLocal<bool?> ScopedPreference = new();

    private StandInRuntime? _runtime;

    /// <summary>Gets or sets a value indicating whether boards of this process are STM32s unless they say otherwise.</summary>
    public static bool PrefersStm32 { get; set; }

    public BoardKind Kind { get; } =
        kind ?? (settings.Kind == BoardKind.Esp32 && (ScopedPreference.Value ?? PrefersStm32) ? BoardKind.Stm32F769 : settings.Kind);

    /// <summary>Gets the native side of the latest boot.</summary>
    public StandInRuntime Runtime => _runtime ?? throw new InvalidOperationException("The board has not booted.");

    /// <summary>Runs <paramref name="action"/> with its own <see cref="PrefersStm32"/>, leaving other threads theirs.</summary>
    public static void Prefer(bool stm32, Action action)
    {
        bool? outer = ScopedPreference.Value;
        ScopedPreference.Value = stm32;
        try
        {
            action();
        }
        finally
        {
            ScopedPreference.Value = outer;
        }
    }

    /// <summary>Starts a fresh runtime and returns its board class, for code that runs in place of the firmware.</summary>
    public Board OpenBare() => CreateBoard();

    protected override Board CreateBoard()
    {
        _runtime = new StandInRuntime(this, Kind);
        _runtime.Enter();
        if (Kind != BoardKind.Stm32F769)
        {
            return new Esp32Board(World.Processor, World.Processor, Log, isS3: Kind == BoardKind.Esp32S3);
        }

        Stm32Board board = new(new Stm32Clock(World.Processor), World.Processor, Log);
        return Settings.Kind == BoardKind.Stm32F769 ? board : new RewiredStm32Board(board, _runtime.Panel);
    }

    protected override int Step()
    {
        _runtime?.Enter();
        return base.Step();
    }
}
