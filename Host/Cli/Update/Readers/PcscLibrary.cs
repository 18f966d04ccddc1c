using System.Runtime.InteropServices;
using System.Text;

namespace Host.Cli.Update.Readers;

/// <summary>The system's PC/SC functions.</summary>
/// <remarks>
/// <code>
///            DWORD, LONG   handles   text
/// Windows    32 bits       pointer   UTF-16
/// Linux      pointer       pointer   UTF-8
/// macOS      32 bits       32 bits   UTF-8
/// </code>
/// One set of signatures serves all three, as .NET's targets are little-endian and give each of up to eight arguments a
/// register or a whole stack slot. Every integer is passed at pointer width, of which a narrower callee uses the low half;
/// so whatever it writes to must start with a zero high half. Only the request header's layout has to differ.
/// </remarks>
internal sealed class PcscLibrary
{
    private readonly nint _library;

    public PcscLibrary()
    {
        string name = OperatingSystem.IsWindows() ? Path.Combine(Environment.SystemDirectory, "winscard.dll")
            : OperatingSystem.IsMacOS() ? "/System/Library/Frameworks/PCSC.framework/PCSC"
            : "libpcsclite.so.1";
        if (!NativeLibrary.TryLoad(name, out _library))
        {
            throw new RefusedException($"PC/SC is not installed ({name} is missing); on Linux, install pcscd");
        }

        string wide = OperatingSystem.IsWindows() ? "W" : "";
        EstablishContext = Find<EstablishContextFunction>("SCardEstablishContext");
        ReleaseContext = Find<HandleFunction>("SCardReleaseContext");
        ListReaders = Find<ListReadersFunction>($"SCardListReaders{wide}");
        Connect = Find<ConnectFunction>($"SCardConnect{wide}");
        Status = Find<StatusFunction>($"SCardStatus{wide}");
        BeginTransaction = Find<HandleFunction>("SCardBeginTransaction");
        Transmit = Find<TransmitFunction>("SCardTransmit");
        Disconnect = Find<DisconnectFunction>("SCardDisconnect");
    }

    public delegate PcscResult EstablishContextFunction(nuint scope, nint reserved1, nint reserved2, ref nuint context);

    public delegate PcscResult HandleFunction(nuint handle);

    public delegate PcscResult ListReadersFunction(nuint context, nint groups, [Out] byte[] names, ref nuint characters);

    public delegate PcscResult ConnectFunction(nuint context, byte[] reader, nuint sharing, nuint protocols, ref nuint card, ref nuint protocol);

    public delegate PcscResult StatusFunction(nuint card, [Out] byte[] names, ref nuint characters, ref nuint state, ref nuint protocol, [Out] byte[] atr, ref nuint atrLength);

    public delegate PcscResult TransmitFunction(nuint card, byte[] header, byte[] command, nuint commandLength, nint answerHeader, [Out] byte[] answer, ref nuint answerLength);

    public delegate PcscResult DisconnectFunction(nuint card, nuint disposition);

    public static Encoding Text => OperatingSystem.IsWindows() ? Encoding.Unicode : Encoding.UTF8;

    public static int CharacterSize => OperatingSystem.IsWindows() ? 2 : 1;

    public EstablishContextFunction EstablishContext { get; }

    public HandleFunction ReleaseContext { get; }

    public ListReadersFunction ListReaders { get; }

    public ConnectFunction Connect { get; }

    public StatusFunction Status { get; }

    public HandleFunction BeginTransaction { get; }

    public TransmitFunction Transmit { get; }

    public DisconnectFunction Disconnect { get; }

    /// <summary>Returns an SCARD_IO_REQUEST: two DWORDs, the protocol and the structure's own length.</summary>
    public static byte[] RequestHeader(nuint protocol)
    {
        int dword = OperatingSystem.IsWindows() || OperatingSystem.IsMacOS() ? sizeof(uint) : nint.Size;
        byte[] header = new byte[2 * dword];
        header[0] = (byte)protocol;
        header[dword] = (byte)header.Length;
        return header;
    }

    private T Find<T>(string name) => Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(_library, name));
}
