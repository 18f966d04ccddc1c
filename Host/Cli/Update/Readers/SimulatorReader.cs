using System.Net;
using System.Net.Sockets;
using System.Text;
using Firmware.Simulation.Rf;
using Host.Cli.Sim;

namespace Host.Cli.Update.Readers;

/// <summary>An ISO 14443 Type B reader for <c>sim --udp</c>.</summary>
/// <remarks>Loopback loses no frame, so silence means a lost tag. Each tap has its own socket, which a late answer cannot reach.</remarks>
internal sealed class SimulatorReader(int port) : ICardReader, ICard
{
    private const int Kbps = 106;
    private const int PollMilliseconds = 500;
    private const int AnswerMilliseconds = 2000;
    private const int MostBlocksInAnswer = 64;

    // ISO 14443-4 protocol control bytes. The block number is bit 0.
    private const byte IBlock = 0x02;
    private const byte Chaining = 0x10;
    private const byte Acknowledge = 0xA2;
    private const byte WaitExtension = 0xF2;
    private const int BlockOverhead = 3;
    private static readonly int[] FrameSizes = [16, 24, 32, 40, 48, 64, 96, 128, 256];

    private UdpClient? _socket;
    private int _blockLength;
    private int _blockNumber;

    public string Name => $"udp:127.0.0.1:{port}";

    public string Absence => $"no Type B tag answers on {Name}; start 'nfcfw sim --udp {port} --key PUBLIC.pem'";

    public IEnumerable<ICard> Cards()
    {
        _socket = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        try
        {
            _socket.Connect(IPAddress.Loopback, port);
            if (Activate())
            {
                yield return this;
            }
        }
        finally
        {
            Dispose();
        }
    }

    public byte[]? Transceive(byte[] apdu)
    {
        byte[]? block = null;
        for (int sent = 0; sent < apdu.Length; sent += _blockLength)
        {
            bool hasMore = apdu.Length - sent > _blockLength;
            block = ExchangeBlock(hasMore ? IBlock | Chaining : IBlock, hasMore ? apdu[sent..(sent + _blockLength)] : apdu[sent..]);
            if (hasMore && (block is null || (block[0] & ~1) != Acknowledge))
            {
                return null;
            }
        }

        List<byte> answer = [];
        for (int blocks = 0; blocks < MostBlocksInAnswer && block is not null && (block[0] & ~(Chaining | 1)) == IBlock; blocks++)
        {
            answer.AddRange(block[1..]);
            if ((block[0] & Chaining) == 0)
            {
                return [.. answer];
            }

            block = ExchangeBlock(Acknowledge, []);
        }

        return null;
    }

    /// <summary>Switches the field off.</summary>
    public void Dispose()
    {
        if (_socket is not null)
        {
            Send(Datagram.FieldOff);
            _socket.Dispose();
            _socket = null;
        }
    }

    private bool Activate()
    {
        const int AtqbLength = 12;
        if (Exchange([0x05, 0x00, 0x00], PollMilliseconds) is not { Length: >= AtqbLength } atqb)
        {
            return false;
        }

        _blockLength = FrameSizes[Math.Min(atqb[10] >> 4, FrameSizes.Length - 1)] - BlockOverhead;
        _blockNumber = 0;

        // ATTRIB: this PUPI, frames of up to 256 bytes, no CID.
        return Exchange([0x1D, .. atqb[1..5], 0x00, 0x08, 0x01, 0x00], AnswerMilliseconds) is not null;
    }

    private byte[]? ExchangeBlock(int control, byte[] information)
    {
        byte[]? block = Exchange([(byte)(control | _blockNumber), .. information], AnswerMilliseconds);
        for (int extensions = 0; extensions < MostBlocksInAnswer && block is [WaitExtension, _]; extensions++)
        {
            block = Exchange(block, AnswerMilliseconds);
        }

        bool isInStep = block is not null && (block[0] & 1) == _blockNumber;
        _blockNumber ^= 1;
        return isInStep ? block : null;
    }

    private byte[]? Exchange(byte[] frame, int milliseconds)
    {
        try
        {
            IPEndPoint? sender = null;
            _socket!.Client.ReceiveTimeout = milliseconds;
            return Send(new Datagram(RfTechnology.TypeB, Kbps, frame).ToString()) ? Datagram.Parse(Encoding.ASCII.GetString(_socket.Receive(ref sender)))?.Frame : null;
        }
        catch (SocketException)
        {
            return null;
        }
    }

    private bool Send(string datagram)
    {
        _socket!.Client.Send(Encoding.ASCII.GetBytes(datagram), SocketFlags.None, out SocketError error);
        return error == SocketError.Success;
    }
}
