using Mono.Cecil;
using Xunit;

namespace Host.Tests.Compiled;

/// <summary>The checks, applied to the firmware.</summary>
public sealed class CompiledFirmwareTests
{
    // Cecil reads lazily and is not thread-safe, so only this class, whose tests run one at a time, uses these.
    private static readonly Lazy<AssemblySet> Assemblies = new(() => AssemblySet.Read(FirmwareBuild.Files.Values));

    private static IEnumerable<ModuleDefinition> Shipped => FirmwareBuild.Shipped.Select(name => Assemblies.Value[name]);

    private static IEnumerable<ModuleDefinition> Runnable => FirmwareBuild.Runnable.Select(name => Assemblies.Value[name]);

    private static AllocationCheck Allocations => new(Shipped, applicationAssembly: "Firmware.App");

    [Fact]
    public void UsesOnlyWhatNanoClrRuns() => AssertNone(Runnable.SelectMany(LanguageCheck.Run));

    [Fact]
    public void FitsThePeFormat() => AssertNone(Runnable.SelectMany(PeLimitCheck.Run));

    [Fact]
    public void ConverterDropsNoNeededType() => AssertNone(Runnable.SelectMany(DroppedTypeCheck.Run));

    [Fact]
    public void StaticInitialisersRunInAnyOrder() => AssertNone(StaticInitialiserCheck.Run(Runnable));

    [Fact]
    public void SignedArithmeticIsOnSignedValues() => AssertNone(Runnable.SelectMany(SignCheck.Run));

    [Fact]
    public void CleanUpLosesNoException() => AssertNone(UnwindCheck.Run(Shipped));

    [Fact]
    public void HotPathAllocatesNothing() => AssertNone(Allocations.Run());

    [Fact]
    public void InterruptPathIsChecked()
    {
        List<string> roots = [.. Allocations.Roots.Select(Finding.Name)];

        Assert.Contains("MainLoop.ServeRequests", roots);
        Assert.Contains("Job.Serve", roots);
    }

    private static void AssertNone(IEnumerable<Finding> findings)
    {
        string report = string.Join('\n', findings);
        Assert.True(report.Length == 0, report);
    }
}
