using Mono.Cecil;
using Xunit;

namespace Host.Tests.Compiled;

/// <summary>Applies a check to a few lines of C#, compiled against the real mscorlib.</summary>
internal static class Sample
{
    /// <summary>An assembly that holds class C with these members.</summary>
    public static byte[] Compile(string members, string otherTypes = "") => CoreLibrary.Compile("Sample", $$"""
        using System;
        using System.Collections;
        using System.Threading;
        class HotPathAttribute : Attribute { }
        unsafe class C { {{members}} }
        {{otherTypes}}
        """);

    public static List<Finding> Check(Func<ModuleDefinition, IEnumerable<Finding>> check, string members, string otherTypes = "")
    {
        using var assemblies = new AssemblySet([Compile(members, otherTypes)]);
        return [.. check(assemblies["Sample"])];
    }

    public static void AssertFinds(string problem, List<Finding> findings) =>
        Assert.Contains(findings, finding => finding.Problem.Contains(problem, StringComparison.Ordinal));
}
