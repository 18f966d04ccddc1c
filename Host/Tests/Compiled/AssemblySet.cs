using Mono.Cecil;

namespace Host.Tests.Compiled;

/// <summary>Assemblies that resolve to each other and to nanoFramework's mscorlib, never to the desktop's.</summary>
internal sealed class AssemblySet : IAssemblyResolver
{
    private readonly Dictionary<string, AssemblyDefinition> _byName = [];

    public AssemblySet(IEnumerable<byte[]> images)
    {
        foreach (byte[] image in images.Append(File.ReadAllBytes(CoreLibrary.Dll)))
        {
            var assembly = AssemblyDefinition.ReadAssembly(new MemoryStream(image), new ReaderParameters { AssemblyResolver = this });
            _byName[assembly.Name.Name] = assembly;
        }
    }

    public ModuleDefinition this[string name] => _byName[name].MainModule;

    public static AssemblySet Read(IEnumerable<string> paths) => new(paths.Select(File.ReadAllBytes));

    public AssemblyDefinition Resolve(AssemblyNameReference name) =>
        _byName.GetValueOrDefault(name.Name) ?? throw new AssemblyResolutionException(name);

    public AssemblyDefinition Resolve(AssemblyNameReference name, ReaderParameters parameters) => Resolve(name);

    public void Dispose()
    {
        foreach (AssemblyDefinition assembly in _byName.Values)
        {
            assembly.Dispose();
        }
    }
}
