using Mono.Cecil;
using Xunit;

namespace Host.Tests.Compiled;

/// <summary>Applies a check to a few lines of C#, compiled against the real mscorlib.</summary>
internal static class Sample
{
    /// <summary>What the check finds in class C with these members.</summary>
    public static List<Finding> Check(Func<ModuleDefinition, IEnumerable<Finding>> check, string members, string otherTypes = "")
    {
        string source = $$"""
            using System;
            using System.Collections;
            using System.Threading;
            class HotPathAttribute : Attribute { }
            unsafe class C { {{members}} }
            {{otherTypes}}
            """;
        using var assemblies = new AssemblySet([CoreLibrary.Compile("Sample", source)]);
        return [.. check(assemblies["Sample"])];
    }

    public static void AssertFinds(string problem, List<Finding> findings) =>
        Assert.Contains(findings, finding => finding.Problem.Contains(problem, StringComparison.Ordinal));
}
