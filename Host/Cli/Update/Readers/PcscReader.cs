namespace Host.Cli.Update.Readers;

/// <summary>The computer's PC/SC readers.</summary>
internal sealed class PcscReader : ICardReader, ICard
{
    private const nuint SystemScope = 2;
    private const nuint Shared = 2;
    private const nuint T0OrT1 = 3;
    private const nuint LeaveCard = 0;
    private const nuint ResetCard = 1;
    private const int NameCharacters = 8192;
    private const int LongestAtr = 36;
    private const int LongestAnswer = 258;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly PcscLibrary _pcsc = new();
    private readonly string? _wanted;
    private nuint _context;
    private nuint _card;
    private nuint _protocol;
    private bool _isStuck;

    /// <param name="wanted">Part of a reader's name. With null, any reader that holds a contactless tag will do.</param>
    public PcscReader(string? wanted)
    {
        _wanted = wanted;
        Require(Call(() => _pcsc.EstablishContext(SystemScope, 0, 0, ref _context)));
        try
        {
            string[] all = Names();
            Name = all.Any(IsWanted) ? Quoted(all.Where(IsWanted))
                : throw new RefusedException(all.Length == 0 ? "no PC/SC reader is connected" : $"no reader's name contains '{wanted}'; there are {Quoted(all)}");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Name { get; }

    public string Absence { get; private set; } = "";

    public IEnumerable<ICard> Cards()
    {
        string[] names = [.. Names().Where(IsWanted)];
        Absence = names.Length == 0 ? "the reader is unplugged" : "no tag is on the reader";
        foreach (string name in names.Where(Connect))
        {
            bool isUsed = false;
            try
            {
                // The transaction keeps other programs from selecting another file in mid-message.
                isUsed = (_wanted is not null || IsContactless()) && Call(() => _pcsc.BeginTransaction(_card)) == PcscResult.Success;
                if (isUsed)
                {
                    yield return this;
                }
            }
            finally
            {
                // A reset ends the board's conversation, and makes the reader activate a board that has restarted.
                Call(() => _pcsc.Disconnect(_card, isUsed ? ResetCard : LeaveCard));
            }
        }
    }

    public byte[]? Transceive(byte[] apdu)
    {
        byte[] answer = new byte[LongestAnswer];
        nuint length = LongestAnswer;
        PcscResult result = Call(() => _pcsc.Transmit(_card, PcscLibrary.RequestHeader(_protocol), apdu, (nuint)apdu.Length, 0, answer, ref length));
        return result == PcscResult.Success ? answer[..(int)length] : null;
    }

    public void Dispose() => Call(() => _pcsc.ReleaseContext(_context));

    private static string Quoted(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"'{name}'"));

    private static string Describe(PcscResult result) => result switch
    {
        PcscResult.NoService or PcscResult.ServiceStopped => "the PC/SC service is not running; connect a reader, and on Linux start pcscd",
        PcscResult.SharingViolation => "another program holds the tag",
        PcscResult.NotPermitted => "this user may not use PC/SC, or the tag",
        _ => $"PC/SC error {(uint)result:X8}",
    };

    private static void Require(PcscResult result)
    {
        if (result != PcscResult.Success)
        {
            throw new RefusedException(Describe(result));
        }
    }

    private bool IsWanted(string name) => name.Contains(_wanted ?? "", StringComparison.OrdinalIgnoreCase);

    private string[] Names()
    {
        byte[] names = new byte[NameCharacters * PcscLibrary.CharacterSize];
        nuint characters = NameCharacters;
        PcscResult result = Call(() => _pcsc.ListReaders(_context, 0, names, ref characters));
        Require(result == PcscResult.NoReaders ? PcscResult.Success : result);
        return PcscLibrary.Text.GetString(names).Split('\0', StringSplitOptions.RemoveEmptyEntries);
    }

    private bool Connect(string name)
    {
        _card = _protocol = 0;
        PcscResult result = Call(() => _pcsc.Connect(_context, PcscLibrary.Text.GetBytes($"{name}\0"), Shared, T0OrT1, ref _card, ref _protocol));
        Absence = result is PcscResult.Success or PcscResult.NoCard or PcscResult.CardRemoved ? Absence : $"'{name}': {Describe(result)}";
        return result == PcscResult.Success;
    }

    // PC/SC part 3 gives contactless tags an ATR of this form. Security keys and SAMs are left alone.
    private bool IsContactless()
    {
        byte[] names = new byte[NameCharacters * PcscLibrary.CharacterSize];
        byte[] atr = new byte[LongestAtr];
        nuint characters = NameCharacters, state = 0, protocol = 0, length = LongestAtr;
        return Call(() => _pcsc.Status(_card, names, ref characters, ref state, ref protocol, atr, ref length)) == PcscResult.Success
            && atr is [0x3B, >= 0x80 and <= 0x8F, 0x80, 0x01, ..];
    }

    // PC/SC calls take no time limit, and cannot be cancelled. One that hangs holds the context's lock, so none may follow it.
    private PcscResult Call(Func<PcscResult> function)
    {
        if (_isStuck)
        {
            return PcscResult.NoService;
        }

        Task<PcscResult> call = Task.Factory.StartNew(function, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        _isStuck = !call.Wait(Patience);
        return _isStuck ? throw new RefusedException($"PC/SC has not answered for {Patience.TotalSeconds} s; another program may hold the reader") : call.Result;
    }
}
