using System.Buffers.Binary;
using System.Reflection;
using Host.Tests.Compiled;
using Mono.Cecil;
using Xunit;
using Nano = nanoFramework.TestFramework;

namespace Host.Tests.Interpreter;

/// <summary>The firmware on the real interpreter.</summary>
public sealed class InterpreterTests(ITestOutputHelper output)
{
    // These talk to real chips, and skip without them.
    private const string BenchNamespace = "Firmware.Tests.Bench.";

    /// <summary>NANOCLR_TESTS keeps only the test classes whose full name contains it.</summary>
    [Fact]
    public void FirmwareTestsPassOnNanoClr()
    {
        using NanoClr clr = NanoClr.OpenOrSkip();
        string filter = Environment.GetEnvironmentVariable("NANOCLR_TESTS") ?? "";
        List<string> expected = [.. DesktopCases().Where(name => name[..name.LastIndexOf('.')].Contains(filter, StringComparison.Ordinal)).Order()];
        Assert.True(expected.Count > 0, $"No test class has \"{filter}\" in its name.");

        string[] lines = clr.RunTests(TestAssembly(filter));

        List<TestOutcome> outcomes = TestOutcome.Parse(lines);
        string report = string.Join('\n', outcomes.Where(outcome => outcome.Verdict == "failed" || (outcome.Verdict == "skipped" && !IsBench(outcome.Method))));
        output.WriteLine(string.Join('\n', lines));
        Assert.True(report.Length == 0, report);
        Assert.Equal(expected.Where(name => !IsBench(name)), outcomes.Select(outcome => outcome.Method).Where(name => !IsBench(name)).Order());
    }

    /// <summary>Keeps the check of the format's limits honest, since it runs without the converter.</summary>
    [Fact]
    public void SizeEstimatesCoverTheRealTables()
    {
        const int StringsTable = 11, SignaturesTable = 12, ByteCodeTable = 13;
        using NanoClr clr = NanoClr.OpenOrSkip();
        using AssemblySet assemblies = AssemblySet.Read(FirmwareBuild.Files.Values);
        foreach (string name in FirmwareBuild.Runnable)
        {
            byte[] pe = clr.Convert(File.ReadAllBytes(FirmwareBuild.Files[name]));
            (int byteCode, int strings, int signatures) = (TableBytes(pe, ByteCodeTable), TableBytes(pe, StringsTable), TableBytes(pe, SignaturesTable));

            output.WriteLine($"{name}.pe: {pe.Length} bytes, with {byteCode} of byte code, {strings} of strings and {signatures} of signatures");
            Assert.InRange(byteCode, 0, PeLimitCheck.ByteCodeBytes(assemblies[name]));
            Assert.InRange(strings, 0, PeLimitCheck.StringBytes(assemblies[name]));
            Assert.InRange(signatures, 0, PeLimitCheck.SignatureBytes(assemblies[name]));
        }
    }

    private static bool IsBench(string method) => method.StartsWith(BenchNamespace, StringComparison.Ordinal);

    // The header holds each table's offset, and the padding at its end.
    private static int TableBytes(byte[] pe, int table)
    {
        const int Offsets = 40, Paddings = 108;
        int Offset(int index) => BinaryPrimitives.ReadInt32LittleEndian(pe.AsSpan(Offsets + (index * sizeof(int))));
        return Offset(table + 1) - Offset(table) - pe[Paddings + table];
    }

    /// <summary>A method's name for each line that the launcher should print, taken from the desktop's build of the same tests.</summary>
    private static IEnumerable<string> DesktopCases() =>
        from type in typeof(InterpreterTests).Assembly.GetTypes()
        where type.IsDefined(typeof(Nano.TestClassAttribute))
        from method in type.GetMethods(BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance)
        let rows = method.GetCustomAttributes<Nano.DataRowAttribute>().Count()
        let runs = rows > 0 ? rows : method.GetCustomAttributes().Count(attribute => attribute is Nano.TestMethodAttribute or Nano.SetupAttribute or Nano.CleanupAttribute)
        from name in Enumerable.Repeat($"{method.DeclaringType}.{method.Name}", runs)
        select name;

    // The launcher takes no arguments, so the classes to leave out lose their attribute.
    private static byte[] TestAssembly(string filter)
    {
        using AssemblySet assemblies = AssemblySet.Read(FirmwareBuild.Files.Values);
        ModuleDefinition tests = assemblies[FirmwareBuild.TestAssembly];
        foreach (TypeDefinition type in tests.GetTypes().Where(type => !type.FullName.Contains(filter, StringComparison.Ordinal)))
        {
            type.CustomAttributes.Clear();
        }

        using var image = new MemoryStream();
        tests.Write(image);
        return image.ToArray();
    }
}
