using Xunit;

namespace Host.Tests.Compiled;

/// <summary>Each check of what nanoCLR can run catches its faults, and lets their harmless neighbours pass.</summary>
public sealed class RunnableCheckTests
{
    private const string Row = "class RowAttribute : Attribute { public RowAttribute(params object[] values) { } } enum E { A }";
    private const string Other = "class Other { public static readonly byte[] Table = new byte[4]; public static int Unset; public static int Size() => Table.Length; }";
    private const string Quiet = "class Quiet : IDisposable { public void Dispose() { try { Thread.Sleep(1); } catch { } } } class Plain : IDisposable { public void Dispose() { } }";

    [Theory]
    [InlineData("class Box<T> { }", "generics")]
    [InlineData("void M<T>() { }", "generics")]
    [InlineData("Action<int> field;", "generics")]
    [InlineData("bool M(object o) => o is Func<int>[];", "generics")]
    [InlineData("int[,] field;", "multi-dimensional")]
    [InlineData("object M() => new int[2, 2];", "multi-dimensional")]
    [InlineData("int M(int n) { byte* p = stackalloc byte[n]; return p[0]; }", "stackalloc")]
    [InlineData("int M(byte[] b) { fixed (byte* p = b) { return *p; } }", "pointers")]
    [InlineData("void M(delegate*<void> f) => f();", "opcode calli")]
    [InlineData("struct S { int a, b; } int M() => sizeof(S);", "sizeof")]
    [InlineData("int M(int a) => checked(a + 1);", "checked")]
    [InlineData("byte M(int a) => checked((byte)a);", "checked")]
    [InlineData("string M() => \"a\\0b\";", "U+0000")]
    [InlineData("string M() => \"\\ud83d\";", "surrogate")]
    [InlineData("string[] names = new string[3];", "not true nulls")]
    [InlineData("interface I { int M() => 1; }", "default interface method")]
    [InlineData("public virtual void M() { } class D : C { public new void M() { } }", "hides C.M")]
    [InlineData("public virtual void M() { } class D : C { public new virtual void M() { } }", "hides C.M")]
    [InlineData("[Row(1, E.A)] void M() { }", "RowAttribute can take only")]
    [InlineData("[Row(1, 'c')] void M() { }", "RowAttribute can take only")]
    [InlineData("[Row(1, null)] void M() { }", "RowAttribute can take only")]
    [InlineData("[Row(1, new byte[] { 1 })] void M() { }", "RowAttribute can take only")]
    public void FindsUnsupportedLanguage(string members, string problem) => Sample.AssertFinds(problem, Sample.Check(LanguageCheck.Run, members, Row));

    [Fact]
    public void AcceptsOrdinaryLanguage() => Assert.Empty(Sample.Check(
        LanguageCheck.Run,
        """
        event Action Changed;
        string[] Listed() => new[] { "a", "b" };
        string[] Cleared(int n) { var names = new string[n]; for (int i = 0; i < n; i++) names[i] = null; return names; }
        [Row(1, "a", true, 2L)] byte M(byte[][] rows, long index, out E e) { e = E.A; return rows[index][0]; }
        public override string ToString() => "\ud83d\ude00";
        """,
        Row));

    [Theory]
    [InlineData("static object copy = Other.Table;", "C..cctor")]
    [InlineData("static int size = Other.Size();", "C..cctor -> Other.Size")]
    [InlineData("static C one = new C(); C() { Other.Size(); }", "C..cctor -> C..ctor -> Other.Size")]
    public void FindsAnInitialiserThatNeedsAnother(string members, string chain) =>
        Assert.Equal(chain, Assert.Single(Sample.Check(module => StaticInitialiserCheck.Run([module]), members, Other)).Where);

    [Fact]
    public void AcceptsIndependentInitialisers() => Assert.Empty(Sample.Check(
        module => StaticInitialiserCheck.Run([module]),
        "static byte[] own = { 1, 2, 3, 4 }; static int size = own.Length; static string text = string.Empty; static Action later = () => Other.Size();",
        Other));

    [Theory]
    [InlineData("int M(uint u) => (int)u >> 4;")]
    [InlineData("int M(uint[] u) => (int)u[0] % 7;")]
    [InlineData("long M(uint a, uint b) => (int)(a - b);")]
    [InlineData("long M(uint u, long v) => (u - v) >> 1;")]
    [InlineData("ulong U() => 1; long M() => (long)U() >> 1;")]
    [InlineData("double M(bool b, uint u) => 1.5 * (b ? (int)u : 0);")]
    public void FindsSignedArithmeticOnAnUnsignedValue(string members) => Assert.Single(Sample.Check(SignCheck.Run, members));

    [Fact]
    public void AcceptsSoundSignedArithmetic() => Assert.Empty(Sample.Check(SignCheck.Run, """
        int stored;
        int Masked(uint u) => (int)(u & 0xFFFF) >> 4;
        int Shifted(uint u) => (int)(u >> 8) % 7;
        long Widened(uint u) => (long)u * 1000 % 7;
        int SignedOnTheLeft(int n, uint u) => (n - (int)u) >> 1;
        void Store(uint u) => stored = (int)u;
        long Load() => stored >> 4;
        """));

    [Theory]
    [InlineData("void M(Quiet q) { using (q) { Thread.Sleep(1); } }")]
    [InlineData("void M(Quiet q) { try { Thread.Sleep(1); } finally { q.Dispose(); } }")]
    [InlineData("void M(Quiet q) { try { Thread.Sleep(1); } catch { q.Dispose(); throw; } }")]
    public void FindsCleanUpThatCatches(string members) =>
        Assert.Equal("C.M -> Quiet.Dispose", Assert.Single(Sample.Check(module => UnwindCheck.Run([module]), members, Quiet)).Where);

    [Fact]
    public void AcceptsCleanUpThatCannotLoseAnException() => Assert.Empty(Sample.Check(
        module => UnwindCheck.Run([module]),
        "void M(Plain p, Quiet q) { try { using (p) { q.Dispose(); } } catch { q.Dispose(); } }",
        Quiet));

    [Theory]
    [InlineData("", "int f#;", "", 255, "instance fields")]
    [InlineData("", "static int f#;", "", 255, "static fields")]
    [InlineData("", "static void M#() { }", "", 255, "static methods")]
    [InlineData("", "public virtual void M#() { }", "", 255, "virtual methods")]
    [InlineData("void M() {", "Interlocked.Exchange(ref Get(out int v#), 1);", "} ref int Get(out int v) => throw null;", 255, "locals")]
    [InlineData("int M(int n) { switch (n) {", "case #: return # * 3;", "} return 0; }", 255, "cases in one switch")]
    [InlineData("void M() {", "Thread.Sleep(1);", "}", 8191, "bytes for a branch")]
    public void FindsOneTooMany(string before, string item, string after, int limit, string problem)
    {
        Assert.Empty(Sample.Check(PeLimitCheck.Run, before + Repeat(item, limit) + after));
        Sample.AssertFinds(problem, Sample.Check(PeLimitCheck.Run, before + Repeat(item, limit + 1) + after));
    }

    [Theory]
    [InlineData("long M#(long n) { @ return n; }", "n ^= 0x123456789;", 60, "byte code")]
    [InlineData("string M#() => \"# @\";", "ten bytes.", 70, "string literals")]
    [InlineData("long[] a# = { #, @ };", "0x123456789,", 90, "array initialisers")]
    public void FindsAFullTable(string member, string filler, int fillers, string problem) =>
        Sample.AssertFinds(problem, Sample.Check(PeLimitCheck.Run, Repeat(member.Replace("@", Repeat(filler, fillers)), 100)));

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Range(0, count).Select(index => text.Replace("#", $"{index}")));
}
