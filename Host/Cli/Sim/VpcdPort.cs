using System.Diagnostics;
using Firmware.Simulation.Readers;
using Firmware.Simulation.Rf;

namespace Host.Cli.Sim;

/// <summary>Plays a contactless PC/SC reader, with the tag lying on it, behind vpcd.</summary>
internal sealed class VpcdPort(int port, SimBoard board, Terminal terminal) : IReaderPort
{
    private const byte PowerOff = 0;
    private const byte PowerOn = 1;
    private const byte Reset = 2;
    private const byte GetAtr = 4;

    // pcscd looks for a card every 400 ms, powers it up, takes its ATR, and only then tells its clients.
    private static readonly TimeSpan LongestInsertion = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan AfterAtr = TimeSpan.FromMilliseconds(50);

    private readonly Stopwatch _sinceAttached = new();
    private VpcdConnection _connection = new(port);
    private IsoDepReader? _reader;
    private TimeSpan _readyAt = LongestInsertion;

    public int Port => port;

    public string Address => $"vpcd:127.0.0.1:{port}";

    public bool IsReady => _sinceAttached.Elapsed >= _readyAt;

    private IsoDepReader Reader => _reader ?? throw new InvalidOperationException("No tag is attached.");

    public void Attach(IRfTag tag)
    {
        _reader = new IsoDepReader(board.World, tag);
        if (!Reader.Activate())
        {
            throw new RefusedException($"the simulated tag cannot be activated: {Reader.Error}");
        }

        FieldOff();
        _sinceAttached.Start();
    }

    public void Wait(TimeSpan limit) => _connection.Wait(limit);

    public void Serve()
    {
        switch (_connection.Receive())
        {
            case null:
                break;
            case [PowerOff]:
                FieldOff();
                break;
            case [PowerOn or Reset]:
                Activate();
                break;
            case [GetAtr]:
                _connection.Send(Atr());
                _readyAt = Reader.IsFieldOn && !IsReady ? _sinceAttached.Elapsed + AfterAtr : _readyAt;
                break;
            case [0xFF, 0xCA, 0x00, 0x00, ..]:
                // PC/SC part 3: the reader itself answers Get Data, with the PUPI.
                _connection.Send([.. Reader.Atqb![1..5], 0x90, 0x00]);
                break;
            case { Length: > 1 } apdu:
                _connection.Send(Transceive(apdu));
                break;
            case byte[] unknown:
                terminal.Say($"ignored the vpcd message '{Convert.ToHexString(unknown)}'");
                break;
        }

        if (_connection.IsClosed)
        {
            Reconnect();
        }
    }

    public void FieldOff() => Reader.FieldOff();

    public void Dispose() => _connection.Dispose();

    private void Activate()
    {
        FieldOff();
        Reader.Activate();
    }

    // vpcd has no way to report a lost card in mid-command, so that becomes the status "no precise diagnosis".
    private byte[] Transceive(byte[] apdu)
    {
        if (!Reader.IsActive)
        {
            Activate();
        }

        byte[]? answer = Reader.Transceive(apdu);
        if (answer is null)
        {
            terminal.Say($"the tag was lost: {Reader.Error}");
        }

        board.BeforeAnswerTo(apdu);
        return answer ?? [0x6F, 0x00];
    }

    // PC/SC part 3 makes a Type B card's historical bytes from the end of its ATQB and its MBLI.
    private byte[] Atr()
    {
        byte[] checkedBytes = [0x88, 0x80, 0x01, .. Reader.Atqb![5..12], (byte)(Reader.Mbli << 4)];
        return [0x3B, .. checkedBytes, checkedBytes.Aggregate((sum, next) => (byte)(sum ^ next))];
    }

    private void Reconnect()
    {
        terminal.Say("vpcd closed the connection; connecting again");
        FieldOff();
        board.Settle();
        _connection.Dispose();
        _connection = new VpcdConnection(port);
    }
}
