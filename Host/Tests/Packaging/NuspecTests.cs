using System.Xml.Linq;
using Host.Cli;
using Host.Tests.Compiled;
using Host.Tests.Support;
using Mono.Cecil;
using Xunit;

namespace Host.Tests.Packaging;

/// <summary>The nuspecs are packed only where the real project system runs, so here they are held against the projects.</summary>
public sealed class NuspecTests
{
    private static readonly string Version = typeof(CommandLine).Assembly.GetName().Version.ToString(3);

    public static TheoryData<string> Libraries { get; } = ["Firmware.Ndef", "Firmware.Drivers", "Firmware.Update"];

    [Theory]
    [MemberData(nameof(Libraries))]
    public void DependsOnWhatTheProjectReferences(string library)
    {
        IEnumerable<string> packages = Elements($"{library}/packages.config", "package").Select(IdAndVersion);
        IEnumerable<string> projects = Elements($"{library}/{library}.nfproj", "ProjectReference")
            .Select(reference => $"{PackageId(((string)reference.Attribute("Include")).Split('\\')[1])} [{Version}]");

        Assert.Equal(packages.Concat(projects).Order(), Nuspec(library, "dependency").Select(IdAndVersion).Order());
    }

    [Theory]
    [MemberData(nameof(Libraries))]
    public void PacksWhatBuildingDeployingAndDebuggingNeed(string library)
    {
        string[] extensions = ["dll", "pdb", "pdbx", "pe", "xml"];

        Assert.Equal(
            extensions.Select(extension => $"bin/Release/{library}.{extension}"),
            Nuspec(library, "file").Where(file => (string)file.Attribute("target") == "lib").Select(file => (string)file.Attribute("src")));

        // Of the five, this is the only one that a project does not make unasked.
        Assert.NotEmpty(XDocument.Load(Path.ChangeExtension(FirmwareBuild.Files[library], "xml")).Descendants("member"));
    }

    [Theory]
    [MemberData(nameof(Libraries))]
    public void HasTheVersionOfTheToolAndOfItsAssembly(string library)
    {
        using var assembly = AssemblyDefinition.ReadAssembly(FirmwareBuild.Files[library]);

        Assert.Equal(PackageId(library), Nuspec(library, "id").Single().Value);
        Assert.Equal(Version, Nuspec(library, "version").Single().Value);
        Assert.Equal(Version.Split('.')[0], $"{assembly.Name.Version.Major}");
    }

    private static string PackageId(string library) => library.Replace("Firmware.", "nfcfw.");

    private static string IdAndVersion(XElement package) => $"{(string)package.Attribute("id")} {(string)package.Attribute("version")}";

    private static IEnumerable<XElement> Nuspec(string library, string name) => Elements($"{library}/{library}.nuspec", name);

    private static IEnumerable<XElement> Elements(string path, string name) =>
        XDocument.Load(Repository.PathOf(path)).Descendants().Where(element => element.Name.LocalName == name);
}
