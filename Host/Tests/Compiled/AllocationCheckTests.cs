using Xunit;

namespace Host.Tests.Compiled;

public sealed class AllocationCheckTests
{
    private const string Fields = "object o; int n; byte[] b; S s; S[] many; Action a; Exception e; ArrayList list; struct S { public int X; } static void Take(S s) { }";
    private const string Allocate = "{ GC.SuppressFinalize(new object()); }";

    [Theory]
    [InlineData("o = new object();", "makes a new Object")]
    [InlineData("b = new byte[n];", "makes a new Byte[]")]
    [InlineData("o = n;", "boxes Int32")]
    [InlineData("o = \"text\";", "string literal \"text\"")]
    [InlineData("a = Hot;", "makes a delegate to C.Hot")]
    [InlineData("S local = default; local.X++; n = local.X;", "local of struct S")]
    [InlineData("Take(s);", "copies struct S")]
    [InlineData("Take(many[0]);", "copies struct S")]
    [InlineData("Take((S)o);", "copies struct S")]
    [InlineData("n = new SpanByte(b).Length;", "makes a new SpanByte")]
    [InlineData("if (n < 0) throw e;", "throws")]
    [InlineData("try { n++; } catch { b = new byte[1]; }", "makes a new Byte[]")]
    [InlineData("o = n.ToString();", "calls Int32.ToString")]
    [InlineData("b = BitConverter.GetBytes(n);", "calls BitConverter.GetBytes")]
    [InlineData("foreach (object item in list) n++;", "calls ArrayList.GetEnumerator")]
    [InlineData("o = typeof(C);", "calls Type.GetTypeFromHandle")]
    public void FindsEachKindOfAllocation(string body, string problem) =>
        Sample.AssertFinds(problem, Check($"{Fields} [HotPath] void Hot() {{ {body} }}"));

    [Theory]
    [InlineData("[HotPath] void Hot(S value) => Take(value);")]
    [InlineData("[HotPath] static void Hot(S value) => Take(value);")]
    [InlineData("[HotPath] void Hot(int p, int q, int r, int t, S value) => Take(value);")]
    [InlineData("[HotPath] void Hot(ref S value) => Take(value);")]
    public void FindsACopiedArgument(string method) => Sample.AssertFinds("copies struct S", Check(Fields + method));

    [Theory]
    [InlineData("[HotPath] void Hot() => A(); void A() => B(); void B() " + Allocate, "C.Hot -> C.A -> C.B")]
    [InlineData("[HotPath] void Hot(I i) => i.M(); interface I { void M(); } class D : I { public void M() " + Allocate + " }", "C.Hot -> C.D.M")]
    [InlineData("[HotPath] void Hot(I i) => i.M(); interface I { void M(); } class D : I { void I.M() " + Allocate + " }", "C.Hot -> C.D.C.I.M")]
    [InlineData("[HotPath] void Hot(I i) => i.M(); interface I { void M(); } class B { public void M() " + Allocate + " } class D : B, I { }", "C.Hot -> C.B.M")]
    [InlineData("[HotPath] void Hot() => M(); public virtual void M() { } class D : C { public override void M() " + Allocate + " }", "C.Hot -> C.D.M")]
    [InlineData("[HotPath] void Hot(D d) { using (d) { } } class D : IDisposable { public void Dispose() " + Allocate + " }", "C.Hot -> C.D.Dispose")]
    [InlineData("[HotPath] void Hot(Action a) => a(); Action Cold() => M; void M() " + Allocate, "C.Hot -> C.M")]
    [InlineData("interface I { [HotPath] void M(); } interface J : I { } class D : J { public void M() " + Allocate + " }", "C.D.M")]
    [InlineData("abstract class B { [HotPath] public abstract void M(); } class D : B { public override void M() " + Allocate + " }", "C.D.M")]
    public void NamesTheChainOfCalls(string members, string chain) => Assert.Contains(new Finding(chain, "makes a new Object"), Check(members));

    [Fact]
    public void AcceptsWhatDoesNotAllocate() => Assert.Empty(Check(Fields + """
        enum Kind { A }
        Kind kind;
        void Cold() { b = new byte[8]; }
        [HotPath] void Hot(AutoResetEvent wake, ref S byAddress)
        {
            Array.Copy(b, 0, b, 1, 4);
            lock (o) { n += s.X + many[0].X + byAddress.X + (int)kind + (int)DateTime.UtcNow.Ticks; }
            wake.WaitOne(5, false);
            a?.Invoke();
            Hot(wake, ref s);
        }
        """));

    [Fact]
    public void StopsAtThePlatformAdapters() => Assert.Empty(Check(
        "public interface IPort { [HotPath] void M(); } [HotPath] void Hot(IPort port) => port.M();",
        "namespace Firmware.Drivers.Platform { class Adapter : C.IPort { public void M() " + Allocate + " } }"));

    [Fact]
    public void StopsAtTheApplicationsHandlers() => Assert.Empty(Sample.Check(
        module => new AllocationCheck([module], applicationAssembly: "Sample").Run(),
        "[HotPath] void Hot(Action a) => a(); Action Cold() => M; void M() " + Allocate));

    private static List<Finding> Check(string members, string otherTypes = "") =>
        Sample.Check(module => new AllocationCheck([module], applicationAssembly: "Another").Run(), members, otherTypes);
}
