using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace Host.Tests.Compiled;

/// <summary>nanoFramework's own mscorlib, and a compiler for small programs against it.</summary>
internal static class CoreLibrary
{
    public static string Dll { get; } =
        typeof(CoreLibrary).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "CoreLibrary").Value;

    public static string Pe { get; } = Path.ChangeExtension(Dll, ".pe");

    /// <summary>Compiles C# 9 as a Release build does. Source with a static Main becomes a program.</summary>
    public static byte[] Compile(string assemblyName, string source, params IEnumerable<string> references)
    {
        OutputKind kind = source.Contains("static void Main(", StringComparison.Ordinal) ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary;
        var compilation = CSharpCompilation.Create(
            assemblyName,
            [CSharpSyntaxTree.ParseText(source, new CSharpParseOptions(LanguageVersion.CSharp9))],
            references.Append(Dll).Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(kind, optimizationLevel: OptimizationLevel.Release, allowUnsafe: true, concurrentBuild: false));

        using var image = new MemoryStream();
        EmitResult result = compilation.Emit(image, options: new EmitOptions(runtimeMetadataVersion: "v4.0.30319"));
        return result.Success
            ? image.ToArray()
            : throw new InvalidOperationException(string.Join('\n', result.Diagnostics.Where(d => d.Severity == DiagnosticSeverity.Error)));
    }
}
