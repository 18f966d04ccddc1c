using Host.Tests.Compiled;
using Host.Tests.Support;
using Mono.Cecil;
using Xunit;

namespace Host.Tests.Interpreter;

/// <summary>The real interpreter and the real converter to .pe, named by the variables NANOCLR and NANO_MDP.</summary>
internal sealed class NanoClr : IDisposable
{
    private const string StandInPrefix = "StandIn.";

    // The interpreter has native code under these names, and will not start with a stand-in that takes one.
    private static readonly string[] NativeAssemblies =
    [
        "nanoFramework.Runtime.Events", "nanoFramework.Runtime.Native", "nanoFramework.System.Text",
        "System.Device.Gpio", "System.Device.I2c", "System.Device.Spi", "System.IO.Ports",
    ];

    private static readonly TimeSpan ConversionLimit = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan RunLimit = TimeSpan.FromMinutes(10);

    private readonly string _interpreter;
    private readonly string _converter;
    private readonly TempFolder _folder = new();
    private readonly Dictionary<string, string[]> _references = [];
    private readonly HashSet<string> _converted = [];

    private NanoClr(string interpreter, string converter) => (_interpreter, _converter) = (interpreter, converter);

    /// <summary>Skips the calling test unless both variables are set.</summary>
    public static NanoClr OpenOrSkip()
    {
        string? interpreter = Environment.GetEnvironmentVariable("NANOCLR");
        string? converter = Environment.GetEnvironmentVariable("NANO_MDP");
        Assert.SkipWhen(
            string.IsNullOrEmpty(interpreter) || string.IsNullOrEmpty(converter),
            "Set NANOCLR to a nanoCLR and NANO_MDP to a metadata processor to run this on the real interpreter (docs/firmware-checks.md).");
        return new NanoClr(interpreter!, converter!);
    }

    /// <summary>The .pe of an assembly, which may refer to those of <see cref="FirmwareBuild"/>.</summary>
    public byte[] Convert(byte[] assembly) => File.ReadAllBytes(ConvertStaged(Stage(assembly)));

    /// <summary>Runs a program, with the libraries given and whatever they need of <see cref="FirmwareBuild"/>, and returns the lines it printed.</summary>
    public string[] Run(byte[] program, params byte[][] libraries)
    {
        string[] names = [.. libraries.Append(program).Select(Stage)];
        string[] files = [CoreLibrary.Pe, .. names.SelectMany(WithDependencies).Distinct().Select(ConvertStaged)];
        string output = Tool.Run(_interpreter, files.Select(Numbered), RunLimit);

        // The exit code is 0 whatever happens. These two lines enclose the program's own.
        string[] lines = output.Split('\n');
        int start = Array.IndexOf(lines, "Ready.");
        int end = Array.LastIndexOf(lines, "Done.");
        return start >= 0 && end > start ? lines[(start + 1)..end] : throw new InvalidOperationException($"nanoCLR did not run the program:\n{output}");
    }

    /// <summary>Runs the test launcher on an assembly named NFUnitTest.</summary>
    public string[] RunTests(byte[] tests) => Run(File.ReadAllBytes(FirmwareBuild.Files["nanoFramework.UnitTestLauncher"]), tests);

    public void Dispose() => _folder.Dispose();

    private static string StagedName(string name) => NativeAssemblies.Contains(name) ? StandInPrefix + name : name;

    private string Stage(byte[] image)
    {
        using var assemblies = new AssemblySet([.. FirmwareBuild.Files.Values.Select(File.ReadAllBytes), image]);
        using var assembly = AssemblyDefinition.ReadAssembly(new MemoryStream(image), new ReaderParameters { AssemblyResolver = assemblies });
        AssemblyNameReference[] references = [.. assembly.MainModule.AssemblyReferences.Where(reference => reference.Name != "mscorlib")];
        foreach (AssemblyNameReference reference in references.Where(reference => !_references.ContainsKey(StagedName(reference.Name))))
        {
            Stage(File.ReadAllBytes(FirmwareBuild.Files[reference.Name]));
        }

        foreach (AssemblyNameReference name in references.Append(assembly.Name))
        {
            name.Name = StagedName(name.Name);
        }

        string staged = assembly.Name.Name;
        assembly.Write(PathOf(staged, ".dll"));
        _references[staged] = [.. references.Select(reference => reference.Name)];
        _converted.Remove(staged);
        return staged;
    }

    private IEnumerable<string> WithDependencies(string name) => _references[name].SelectMany(WithDependencies).Append(name).Distinct();

    private string ConvertStaged(string name)
    {
        string pe = PathOf(name, ".pe");
        if (_converted.Add(name))
        {
            File.Delete(pe);
            IEnumerable<string> hints = _references.Keys.SelectMany(other => new[] { "-loadhints", other, PathOf(other, ".dll") });
            string output = Tool.Run(_converter, ["-loadhints", "mscorlib", CoreLibrary.Dll, .. hints, "-parse", PathOf(name, ".dll"), "-compile", pe, "false"], ConversionLimit);

            // It reports some failures only in words.
            int failure = output.IndexOf("Exception minimizing", StringComparison.Ordinal);
            if (failure >= 0)
            {
                throw new InvalidOperationException($"{name} did not convert. {output[failure..]}");
            }
        }

        return pe;
    }

    // The runner loads in order of path. A board loads dependencies first, and static initialisers run in that order.
    private string Numbered(string pe, int position) => _folder.Write($"{position:D2} {Path.GetFileName(pe)}", File.ReadAllBytes(pe));

    private string PathOf(string name, string extension) => _folder[name + extension];
}
