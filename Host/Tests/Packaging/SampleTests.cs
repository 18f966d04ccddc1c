using Host.Tests.Compiled;
using Host.Tests.Support;
using Mono.Cecil;
using Xunit;

namespace Host.Tests.Packaging;

/// <summary>Each file under samples/ is what a user would paste into a project: it stands alone, and sees only the public API.</summary>
public sealed class SampleTests
{
    public static TheoryData<string> Samples { get; } =
    [
        .. Directory.EnumerateFiles(Repository.PathOf("samples"), "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path))
            .Where(path => !path.Split(Path.DirectorySeparatorChar).Contains("obj")),
    ];

    [Theory]
    [MemberData(nameof(Samples))]
    public void CompilesAgainstTheRealCoreLibraryToCodeThatNanoClrRuns(string path)
    {
        byte[] sample = CoreLibrary.Compile("Sample", File.ReadAllText(Repository.PathOf(path)), FirmwareBuild.Files.Values);

        using AssemblySet assemblies = new(FirmwareBuild.Files.Values.Select(File.ReadAllBytes).Append(sample));
        ModuleDefinition module = assemblies["Sample"];
        Assert.Empty(LanguageCheck.Run(module).Concat(DroppedTypeCheck.Run(module)).Concat(SignCheck.Run(module)));
    }
}
