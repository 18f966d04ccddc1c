using System.CommandLine;
using Host.Tests.Compiled;
using Xunit;

namespace Host.Tests.Packaging;

/// <summary>Proves that the record tells a break from an addition, and both from a private matter.</summary>
public sealed class ApiChangeTests
{
    private const string Library = """
        public enum Mode { Off, On }
        public interface IPort { void Send(); }
        public abstract class Job { protected Job() { } protected virtual void Start() { } }
        public class Chip : IPort
        {
            public const int Size = 78;
            public int Count { get; set; }
            public void Send() { }
            public void Wait(int time = 5) { }
            internal void Tune() { }
        }
        """;

    private static readonly Lazy<string[]> Recorded = new(() => [.. Entries(Library).Select(entry => entry.Line)]);

    [Theory]
    [InlineData("Size = 78", "Size = 79", "Chip.Size: Int32 = 78")]
    [InlineData("Off, On", "Off, Idle, On", "Mode.On = 1")]
    [InlineData("get; set;", "get; private set;", "set_Count")]
    [InlineData("get; set;", "get; init;", "set_Count")]
    [InlineData("int time", "int delay", "Int32 time")]
    [InlineData("time = 5", "time = 6", "time = 5")]
    [InlineData("public class Chip", "public sealed class Chip", "Chip is class")]
    [InlineData("Chip : IPort", "Chip", "implements IPort")]
    [InlineData("protected virtual", "protected", "Job.Start")]
    [InlineData("void Send(); }", "void Send(); void Wait(int time); }", "newly required of users: IPort.Wait")]
    [InlineData("protected Job() { }", "protected Job() { } internal abstract void Stop();", "newly required of users: Job.Stop")]
    public void ABreakIsNamed(string before, string after, string named) =>
        Assert.Contains(named, Assert.Single(Change(before, after).Breaks));

    [Theory]
    [InlineData("internal void Tune", "public void Tune", 1)]
    [InlineData("Off, On", "Off, On, Idle", 1)]
    [InlineData("public enum", "public interface INew { void Run(); } public enum", 2)]
    [InlineData("internal void Tune()", "private int _x; internal class Inner { public int Y; } internal void Trim()", 0)]
    public void OtherChangesBreakNothing(string before, string after, int additions)
    {
        ApiChange change = Change(before, after);

        Assert.Empty(change.Breaks);
        Assert.Equal(additions, change.Additions.Length);
    }

    [Fact]
    public void FlagsAreHeldToTheSameRules()
    {
        string[] recorded = [.. Commands(Wait(60, "-w")).Select(entry => entry.Line)];
        ApiChange To(params Option[] options) => ApiChange.Between(recorded, Commands(options));

        Assert.Equal(["gone or changed: x --wait is also -w"], To(Wait(60)).Breaks);
        Assert.Equal(["gone or changed: x --wait defaults to 60"], To(Wait(30, "-w")).Breaks);
        Assert.Equal(["newly required of users: x --key: text, required"], To(Wait(60, "-w"), new Option<string>("--key") { Required = true }).Breaks);
        Assert.Equal(["x --json: flag"], To(Wait(60, "-w"), new Option<bool>("--json")).Additions);
    }

    private static Option<int> Wait(int fallback, params string[] aliases) => new("--wait", aliases) { DefaultValueFactory = _ => fallback };

    private static ApiEntry[] Commands(params Option[] options)
    {
        Command command = new("x");
        Array.ForEach(options, command.Add);
        return [.. CommandApi.Of(command, "x")];
    }

    private static ApiChange Change(string before, string after) => ApiChange.Between(Recorded.Value, Entries(Library.Replace(before, after)));

    private static ApiEntry[] Entries(string source)
    {
        using AssemblySet assemblies = new([CoreLibrary.Compile("Library", source)]);
        return [.. AssemblyApi.Of(assemblies["Library"])];
    }
}
