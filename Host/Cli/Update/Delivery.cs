using System.Diagnostics;
using Firmware.Update;
using Host.Cli.Update.Readers;

namespace Host.Cli.Update;

/// <summary>One run of <c>update send</c>: it finds the board, finds it again when it is lost, and tells the user how things stand.</summary>
/// <param name="patience">How long the board may stay away.</param>
internal sealed class Delivery(UserImage image, ICardReader reader, TimeSpan patience, Terminal terminal)
{
    private const int PercentBetweenLines = 10;
    private static readonly TimeSpan SearchPause = TimeSpan.FromMilliseconds(200);

    private readonly UpdateSender _sender = new(image.Bytes);
    private readonly Stopwatch _sinceHeard = new();
    private UpdateState? _state;
    private long _step;
    private bool _isIntroduced;
    private string _absence = "";

    /// <summary>Returns once the image is installed, and throws <see cref="RefusedException"/> on any other outcome.</summary>
    public void Run()
    {
        terminal.Say(image.ToString());
        terminal.Say($"waiting for the board on {reader.Name}");
        _sinceHeard.Start();
        UpdateStatus? result;
        while ((result = Search()) is null)
        {
            if (_sinceHeard.Elapsed > patience)
            {
                throw new RefusedException($"no answer from a board for {patience.TotalSeconds} s: {_absence}{(_isIntroduced ? "; send again to resume" : "")}");
            }

            Thread.Sleep(SearchPause);
        }

        terminal.Print(result.State == UpdateState.Installed ? $"installed: version {result.ModuleVersion}" : throw new RefusedException(Failure(result)));
    }

    private UpdateStatus? Search()
    {
        string? trouble = null;
        foreach (ICard card in reader.Cards())
        {
            Type4Link link = new(card);
            if (link.Open() && Greet(link) && _sender.Send(link, Report) is { } result)
            {
                return result;
            }

            trouble = link.Trouble;
            ReportLoss();
        }

        _absence = trouble ?? reader.Absence;
        return null;
    }

    // A request is an ordinary write, which a plain tag would keep in place of its message. So that is read first, and put back.
    private bool Greet(Type4Link link)
    {
        if (link.Read() is not { } content || !link.Write(UpdateRequests.Query) || link.Read() is not { } reply)
        {
            return false;
        }

        if (reply.SequenceEqual(UpdateRequests.Query))
        {
            throw new RefusedException($"this tag is not a board that takes updates; its message {(link.Write(content) ? "is as it was" : "could not be put back")}");
        }

        if (UpdateStatus.Parse(reply) is { } board && !_isIntroduced)
        {
            _isIntroduced = true;
            terminal.Say($"the board has {Module(board)}");
            RefuseIfUnfit(board);
        }

        return true;
    }

    // A board that takes no updates looks idle, and says why only when it gets an offer, by which an idle one loses nothing.
    private void RefuseIfUnfit(UpdateStatus board)
    {
        if (board.State is not (UpdateState.Idle or UpdateState.Declined))
        {
            image.RefuseIfUnfit(board);
        }
    }

    private void Report(UpdateStatus status)
    {
        _sinceHeard.Restart();
        RefuseIfUnfit(status);
        long percent = status.State == UpdateState.Receiving ? 100L * status.Stored / Math.Max(status.ImageLength, 1) : status.PercentChecked;
        string? line = status.State switch
        {
            UpdateState.Checking or UpdateState.Restarting or UpdateState.Trial when !_sender.IsAbout(status) => "the board is finishing another update",
            UpdateState.Receiving when _sender.IsAbout(status) => $"sending: {percent}%, {status.Stored:N0} bytes stored",
            UpdateState.Checking => $"checking: {percent}%",
            UpdateState.Restarting => "accepted; the board restarts",
            UpdateState.Trial => $"on trial: {percent}%",
            _ => null,
        };
        if (line is not null && (status.State, percent / PercentBetweenLines) != (_state, _step))
        {
            (_state, _step) = (status.State, percent / PercentBetweenLines);
            terminal.Say(line);
        }
    }

    // Once the image is stored, losing the tag is part of the restart.
    private void ReportLoss()
    {
        if (_state == UpdateState.Receiving)
        {
            _state = null;
            terminal.Say("the board is lost; bring it back to resume");
        }
    }

    private string Failure(UpdateStatus result) => result.Fault == UpdateFault.TooLarge
        ? $"{result} ({image.Bytes.Length:N0} bytes, and the board takes {result.LargestImage:N0})"
        : $"{result}; the board has {Module(result)}";

    private static string Module(UpdateStatus board) => board.ModuleVersion is { } version ? $"version {version}" : "no module";
}
