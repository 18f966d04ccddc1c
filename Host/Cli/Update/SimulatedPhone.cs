using Firmware.Simulation;
using Firmware.Simulation.Readers;

namespace Host.Cli.Update;

/// <summary>A simulated reader at a board's RF430CL331H. Like Chrome, an Android one reconnects after each write.</summary>
internal sealed class SimulatedPhone(SimulatedBoard board, ReaderStyle style = ReaderStyle.Android) : INdefLink
{
    public Type4Reader Reader { get; } = new(board.World, board.Rf430, style);

    public bool Write(byte[] message) => Reader.WriteNdef(message) && (style != ReaderStyle.Android || Reader.Reconnect());

    public byte[]? Read() => Reader.ReadNdef();

    public void Wait(int milliseconds) => board.World.RunFor(milliseconds * VirtualClock.Millisecond);

    /// <summary>Holds the phone to the board until the sender has a result or loses the tag, and takes it away.</summary>
    public UpdateStatus? Tap(UpdateSender sender, Action<UpdateStatus>? progress = null)
    {
        UpdateStatus? result = Reader.Tap() ? sender.Send(this, progress) : null;
        Reader.Leave();
        return result;
    }

    /// <summary>Taps as often as it takes.</summary>
    public UpdateStatus Install(byte[] image, Action<UpdateStatus>? progress = null)
    {
        const int MostTaps = 20;
        const int MillisecondsBetweenTaps = 300;
        UpdateSender sender = new(image);
        for (int tap = 0; tap < MostTaps; tap++)
        {
            if (Tap(sender, progress) is { } result)
            {
                return result;
            }

            Wait(MillisecondsBetweenTaps);
        }

        throw new RefusedException($"the update has no result after {MostTaps} taps: {Reader.Error}");
    }
}
