using System.Buffers.Binary;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Host.Cli.Sim;

/// <summary>A TCP connection to vsmartcard's vpcd. Each message is a 16-bit big-endian length and a body.</summary>
internal sealed class VpcdConnection : IDisposable
{
    private const int HeaderLength = 2;
    private const int TcpQuickAck = 12;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(100);

    private readonly Socket _socket;
    private readonly byte[] _buffer = new byte[HeaderLength + ushort.MaxValue];
    private int _received;

    /// <summary>Connects, allowing for a pcscd that is still starting.</summary>
    public VpcdConnection(int port)
    {
        long start = Stopwatch.GetTimestamp();
        Socket? socket;
        while ((socket = TryConnect(port)) is null)
        {
            if (Stopwatch.GetElapsedTime(start) > Patience)
            {
                throw new RefusedException($"vpcd is not listening on 127.0.0.1:{port} after {Patience.TotalSeconds} s; install vsmartcard-vpcd and start pcscd");
            }

            Thread.Sleep(RetryPause);
        }

        _socket = socket;
    }

    public bool IsClosed { get; private set; }

    private int MessageEnd => _received < HeaderLength ? HeaderLength : HeaderLength + BinaryPrimitives.ReadUInt16BigEndian(_buffer);

    public void Wait(TimeSpan limit) => _socket.Poll(limit, SelectMode.SelectRead);

    /// <summary>Returns the next message if all of it has come. Never blocks.</summary>
    public byte[]? Receive()
    {
        while (_received < MessageEnd)
        {
            if (IsClosed || !_socket.Poll(TimeSpan.Zero, SelectMode.SelectRead))
            {
                return null;
            }

            int count = _socket.Receive(_buffer, _received, MessageEnd - _received, SocketFlags.None, out _);
            IsClosed = count == 0;
            _received += count;

            // vpcd holds a body back until its length is acknowledged, which Linux would delay by 40 ms.
            if (OperatingSystem.IsLinux() && !IsClosed)
            {
                _socket.SetRawSocketOption((int)SocketOptionLevel.Tcp, TcpQuickAck, BitConverter.GetBytes(1));
            }
        }

        byte[] body = _buffer[HeaderLength.._received];
        _received = 0;
        return body;
    }

    public void Send(byte[] body)
    {
        _socket.Send([(byte)(body.Length >> 8), (byte)body.Length, .. body], SocketFlags.None, out SocketError error);
        IsClosed |= error != SocketError.Success;
    }

    public void Dispose() => _socket.Dispose();

    private static Socket? TryConnect(int port)
    {
        Socket socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, SendTimeout = (int)Patience.TotalMilliseconds };
        try
        {
            socket.Connect(IPAddress.Loopback, port);
            return socket;
        }
        catch (SocketException)
        {
            socket.Dispose();
            return null;
        }
    }
}
