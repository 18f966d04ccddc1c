using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Firmware.Simulation;
using Firmware.Simulation.Rf;

namespace Host.Cli.Sim;

/// <summary>Puts the frames of nfcpy's UDP device on the air, and sends the tag's back.</summary>
internal sealed class UdpPort : IReaderPort
{
    private const int MostCharactersShown = 40;
    private const long GuardTime = 10 * VirtualClock.Millisecond;

    // A reply that takes longer still goes out, at the wall clock's pace.
    private const long ReplyTime = 200 * VirtualClock.Millisecond;

    // Half of the 80 ms after which nfcpy asks an RF430CL331H again.
    private static readonly TimeSpan HeldUp = TimeSpan.FromMilliseconds(40);

    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private readonly byte[] _buffer = new byte[ushort.MaxValue];
    private readonly SimBoard _board;
    private readonly Terminal _terminal;
    private RfLink? _link;
    private EndPoint? _client;
    private Datagram? _command;
    private Datagram? _reply;
    private byte[] _apduStart = [];
    private bool _isSelected;

    public UdpPort(int port, SimBoard board, Terminal terminal)
    {
        _board = board;
        _terminal = terminal;
        try
        {
            _socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
        }
        catch (SocketException e)
        {
            _socket.Dispose();
            throw new RefusedException(e.SocketErrorCode == SocketError.AddressAlreadyInUse
                ? $"UDP port {port} is in use; choose another, or --udp 0 for a free one"
                : $"cannot open UDP port {port}: {e.Message}");
        }

        Port = ((IPEndPoint)_socket.LocalEndPoint!).Port;
    }

    public int Port { get; }

    public string Address => $"udp:127.0.0.1:{Port}";

    public bool IsReady => true;

    private RfLink Link => _link ?? throw new InvalidOperationException("No tag is attached.");

    public void Attach(IRfTag tag) => _link = new RfLink(_board.World, tag) { Heard = frame => _reply = _command! with { Frame = frame } };

    public void Wait(TimeSpan limit) => _socket.Poll(limit, SelectMode.SelectRead);

    public void Serve()
    {
        SendReply();
        if (Receive(SocketFlags.None) is not (string text, EndPoint sender))
        {
            return;
        }

        if (text == Datagram.FieldOff)
        {
            FieldOff();
        }
        else if (Datagram.Parse(text) is Datagram command)
        {
            Transmit(command, sender);
            SendReply();
        }
        else
        {
            string shown = text.Length > MostCharactersShown ? $"{text[..MostCharactersShown]}..." : text;
            _terminal.Say($"ignored the datagram '{shown}': expected a frame such as '106B 050010', or '{Datagram.FieldOff}'");
        }
    }

    public void FieldOff()
    {
        _command = null;
        _isSelected = false;
        SetField(false);
    }

    public void Dispose() => _socket.Dispose();

    private void SetField(bool on)
    {
        if (Link.IsFieldOn != on)
        {
            Link.SetField(on);
            _board.Run(GuardTime);
        }
    }

    private void Transmit(Datagram command, EndPoint sender)
    {
        // A client that ends without RFOFF leaves the tag selected, and so deaf to the next one's polls.
        if (command.IsPoll && (_isSelected || !sender.Equals(_client)))
        {
            FieldOff();
        }

        SetField(true);
        if (command.IsIBlock && _command is not { IsChaining: true })
        {
            _apduStart = command.Information;
        }

        _client = sender;
        _command = command;
        Link.Send(command.Technology, command.Kbps, command.Frame);
        _board.World.RunUntil(() => _reply is not null, ReplyTime);
    }

    private void SendReply()
    {
        if (_reply is not Datagram reply)
        {
            return;
        }

        _reply = null;
        _isSelected = (_command!.Technology, _command.Frame[0]) switch
        {
            (RfTechnology.TypeB, 0x1D) => true, // ATTRIB
            (RfTechnology.TypeB, 0x50 or 0xC2 or 0xCA) => false, // HLTB, S(DESELECT)
            _ => _isSelected,
        };
        _board.BeforeAnswerTo(reply.IsIBlock ? _apduStart : []);
        Deliver(reply);
    }

    // When this process is held up, the client asks for the reply again, and a second copy would put it out of step.
    private void Deliver(Datagram reply)
    {
        long start = Stopwatch.GetTimestamp();
        if (PeekFromClient() is { IsRBlock: true })
        {
            // The tag will repeat itself.
            return;
        }

        _socket.SendTo(Encoding.ASCII.GetBytes(reply.ToString()), _client!);
        bool wasHeldUp = Stopwatch.GetElapsedTime(start) > HeldUp;
        while (wasHeldUp && PeekFromClient() is { IsRBlock: true } request && request.BlockNumber == reply.BlockNumber)
        {
            Receive(SocketFlags.None);
        }
    }

    private Datagram? PeekFromClient() => Receive(SocketFlags.Peek) is (string text, EndPoint sender) && sender.Equals(_client) ? Datagram.Parse(text) : null;

    private (string Text, EndPoint Sender)? Receive(SocketFlags flags)
    {
        if (!_socket.Poll(TimeSpan.Zero, SelectMode.SelectRead))
        {
            return null;
        }

        try
        {
            EndPoint sender = new IPEndPoint(IPAddress.Loopback, 0);
            int length = _socket.ReceiveFrom(_buffer, flags, ref sender);
            return (Encoding.ASCII.GetString(_buffer, 0, length).Trim(), sender);
        }
        catch (SocketException e) when (e.SocketErrorCode == SocketError.ConnectionReset)
        {
            // Windows reports here that an earlier reply found its client gone.
            return null;
        }
    }
}
