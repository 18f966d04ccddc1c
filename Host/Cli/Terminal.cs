using System.Globalization;
using System.Text;
using Spectre.Console;

namespace Host.Cli;

/// <summary>Results go to standard output; messages and progress go to standard error.</summary>
internal sealed class Terminal(TextWriter output, TextWriter messages)
{
    private const int RedirectedWidth = 120;

    /// <summary>Gets standard output, for plain results such as JSON.</summary>
    public TextWriter Output => output;

    /// <summary>Gets standard output, for tables and markup.</summary>
    public IAnsiConsole Results { get; } = ConsoleOn(output, output == Console.Out && !Console.IsOutputRedirected);

    private IAnsiConsole Messages { get; } = ConsoleOn(messages, messages == Console.Error && !Console.IsErrorRedirected);

    /// <summary>Escapes the characters with which text from a tag or a file could steer a terminal or hide from the eye.</summary>
    public static string Printable(string text)
    {
        StringBuilder printable = new(text.Length);
        foreach (char c in text)
        {
            bool hidden = char.GetUnicodeCategory(c)
                is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
            printable.Append(c switch
            {
                '\n' => @"\n",
                '\r' => @"\r",
                '\t' => @"\t",
                _ => hidden ? $@"\u{(int)c:X4}" : c.ToString(),
            });
        }

        return printable.ToString();
    }

    /// <summary>Writes one line of a result.</summary>
    public void Print(string line) => output.WriteLine(Printable(line));

    /// <summary>Writes one line of a message.</summary>
    public void Say(string line) => messages.WriteLine(Printable(line));

    /// <summary>Runs <paramref name="work"/>, which reports its progress from 0 to 1, under a bar if there is a terminal to show one.</summary>
    public T WithProgress<T>(string title, Func<Action<double>, T> work)
    {
        if (!Messages.Profile.Capabilities.Interactive)
        {
            return work(_ => { });
        }

        return Messages.Progress().AutoClear(true).Start(context =>
        {
            ProgressTask task = context.AddTask(Markup.Escape(Printable(title)), maxValue: 1);
            return work(done => task.Value = done);
        });
    }

    private static IAnsiConsole ConsoleOn(TextWriter writer, bool isTerminal)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isTerminal ? AnsiSupport.Detect : AnsiSupport.No,
            ColorSystem = isTerminal ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Interactive = isTerminal ? InteractionSupport.Detect : InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (!isTerminal)
        {
            console.Profile.Width = RedirectedWidth;
        }

        return console;
    }
}
