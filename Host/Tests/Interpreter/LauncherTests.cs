using Host.Tests.Compiled;
using Xunit;

namespace Host.Tests.Interpreter;

public sealed class LauncherTests
{
    [Fact]
    public void ReportsEveryOutcome()
    {
        const string Tests = """
            using nanoFramework.TestFramework;
            [TestClass]
            public class Mixed
            {
                [Cleanup] public void After() { }
                [TestMethod, DataRow(1), DataRow(2)] public void IsOne(int n) => Assert.AreEqual(1, n);
                [TestMethod] public void Skips() => Assert.SkipTest("no chip");
                [Setup] public void Before() { }
            }
            [TestClass]
            public class NeedsAChip
            {
                [Setup] public void Before() => Assert.SkipTest("no chip");
                [TestMethod] public void NeverRuns() { }
            }
            """;
        using NanoClr clr = NanoClr.OpenOrSkip();

        string[] lines = clr.RunTests(CoreLibrary.Compile(FirmwareBuild.TestAssembly, Tests, FirmwareBuild.Files["nanoFramework.TestFramework"]));

        Assert.Equal(
            ["Mixed.Before.0 passed", "Mixed.Skips.0 skipped", "Mixed.IsOne.0 passed", "Mixed.IsOne.1 failed", "Mixed.After.0 passed", "NeedsAChip.Before.0 skipped"],
            TestOutcome.Parse(lines).Select(outcome => $"{outcome.Method}.{outcome.Row} {outcome.Verdict}"));
    }
}
