using System.Reflection;
using System.Runtime.CompilerServices;
using Xunit;
using Nano = nanoFramework.TestFramework;

namespace Host.Tests;

/// <summary>Runs each test of Firmware.Tests as a test of its own, in the way that nanoFramework's launcher does.</summary>
public class FirmwareTests
{
    /// <summary>Gets the class, method and data row of every test. FIRMWARE_TESTS keeps the classes whose full name contains it.</summary>
    public static IEnumerable<TheoryDataRow<string, string, int>> All =>
        from type in typeof(FirmwareTests).Assembly.GetTypes()
        where type.IsDefined(typeof(Nano.TestClassAttribute))
        where type.FullName.Contains(Environment.GetEnvironmentVariable("FIRMWARE_TESTS") ?? "", StringComparison.Ordinal)
        from method in type.GetMethods()
        from row in Arguments(method).Index()
        select new TheoryDataRow<string, string, int>(type.FullName, method.Name, row.Index)
        {
            TestDisplayName = $"{type.FullName}.{method.Name}",
            Label = string.Join(", ", row.Item),
        };

    [Theory]
    [MemberData(nameof(All))]
    public void Passes(string className, string methodName, int row)
    {
        Type type = typeof(FirmwareTests).Assembly.GetType(className);
        MethodInfo method = type.GetMethod(methodName);
        try
        {
            InvokeEach<Nano.SetupAttribute>(type);
            Invoke(method, Arguments(method)[row]);
            InvokeEach<Nano.CleanupAttribute>(type);
        }
        catch (Nano.SkipTestException skip)
        {
            Assert.Skip(skip.Message);
        }
    }

    [Fact]
    public void NoTestClassHasInstanceFields() => Assert.Empty(
        // A board invokes tests on a null instance.
        from type in typeof(FirmwareTests).Assembly.GetTypes()
        where type.IsDefined(typeof(Nano.TestClassAttribute))
        from field in type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
        select $"{type.Name}.{field.Name}");

    private static object[][] Arguments(MethodInfo method)
    {
        object[][] rows = [.. method.GetCustomAttributes<Nano.DataRowAttribute>().Select(row => row.MethodParameters)];
        return rows.Length == 0 && method.IsDefined(typeof(Nano.TestMethodAttribute)) ? [[]] : rows;
    }

    private static void InvokeEach<TAttribute>(Type type)
    {
        foreach (MethodInfo method in type.GetMethods().Where(method => method.IsDefined(typeof(TAttribute))))
        {
            Invoke(method, []);
        }
    }

    private static void Invoke(MethodInfo method, object[] arguments) => method.Invoke(
        method.IsStatic ? null : RuntimeHelpers.GetUninitializedObject(method.DeclaringType),
        BindingFlags.DoNotWrapExceptions,
        binder: null,
        arguments,
        culture: null);
}
