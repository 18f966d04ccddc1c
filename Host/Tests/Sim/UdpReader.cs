using System.Net;
using System.Net.Sockets;
using System.Text;
using Xunit;

namespace Host.Tests.Sim;

/// <summary>A client of <c>sim --udp</c> that speaks as nfcpy does.</summary>
internal sealed class UdpReader : IDisposable
{
    private readonly UdpClient _client = new(new IPEndPoint(IPAddress.Loopback, 0));
    private int _blockNumber;

    public UdpReader(int port)
    {
        _client.Client.ReceiveTimeout = 20_000;
        _client.Connect(IPAddress.Loopback, port);
    }

    public void Send(string datagram) => _client.Send(Encoding.Latin1.GetBytes(datagram));

    public string Exchange(string datagram)
    {
        Send(datagram);
        return Receive();
    }

    public string Receive()
    {
        IPEndPoint sender = null;
        return Encoding.ASCII.GetString(_client.Receive(ref sender));
    }

    public void Activate()
    {
        string atqb = Exchange("106B 050010");
        Assert.Matches("^106B 50[0-9a-f]{22,24}$", atqb);
        Exchange($"106B 1d{atqb[7..15]}00080100");
        _blockNumber = 0;
    }

    /// <summary>Exchanges an APDU that fits one block each way, in hex.</summary>
    public string Transceive(string apdu)
    {
        string header = $"106B 0{2 + _blockNumber}";
        _blockNumber ^= 1;
        string answer = Exchange(header + apdu);
        Assert.StartsWith(header, answer);
        return answer[header.Length..].ToUpperInvariant();
    }

    /// <summary>Activates the tag and runs a script. It never sends RFOFF.</summary>
    public string[] Run(string[] apdus)
    {
        Activate();
        return [.. apdus.Select(Transceive)];
    }

    public void Dispose() => _client.Dispose();
}
