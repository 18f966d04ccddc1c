using Firmware.Simulation.Rf;

namespace Host.Cli.Sim;

/// <summary>Where reader software outside this process reaches the simulated tag.</summary>
internal interface IReaderPort : IDisposable
{
    int Port { get; }

    /// <summary>Gets the protocol and address, for the <c>ready</c> line.</summary>
    string Address { get; }

    /// <summary>Gets a value indicating whether a reader would find the tag now.</summary>
    bool IsReady { get; }

    void Attach(IRfTag tag);

    /// <summary>Waits in real time for the reader's next message, <paramref name="limit"/> at most.</summary>
    void Wait(TimeSpan limit);

    /// <summary>Answers a message if one has come.</summary>
    void Serve();

    void FieldOff();
}
