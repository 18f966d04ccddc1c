using Host.Tests.Interpreter;
using Xunit;

namespace Host.Tests.Compiled;

public sealed class DroppedTypeCheckTests
{
    /// <summary>Gets members of a class, and whether the converter fails on them.</summary>
    public static TheoryData<string, bool> Cases => new()
    {
        { "int M() => WaitHandle.WaitAny(null);", false },
        { "bool M(object o) => o is Random[];", true },
        { "bool M(object o) => o is Random[] || o is Random;", false },
        { "object M() => new Random[2][];", true },
        { "Random[] field; object M() => new Random[2][];", false },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void FindsATypeThatIsOnlyOverlooked(string members, bool fails) => Assert.Equal(fails, Sample.Check(DroppedTypeCheck.Run, members).Count > 0);

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheRealConverterAgrees(string members, bool fails)
    {
        using NanoClr clr = NanoClr.OpenOrSkip();

        Assert.Equal(fails, Record.Exception(() => clr.Convert(Sample.Compile(members))) is InvalidOperationException);
    }
}
