using System.Collections;
using System.Reflection;

namespace Host.Cli.Bench;

/// <summary>Finds what the firmware can reach, without entering the simulation.</summary>
internal static class BufferCensus
{
    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>Adds up the arrays of numbers. Their size is the same on a board.</summary>
    /// <param name="spaces">If any are given, only types in namespaces that start with one of them are entered.</param>
    public static long BytesHeldBy(object root, params string[] spaces) => HeldBy(root, spaces).Where(IsBuffer).Sum(buffer => (long)Buffer.ByteLength((Array)buffer));

    public static IReadOnlySet<object> HeldBy(object root, params string[] spaces)
    {
        HashSet<object> seen = new(ReferenceEqualityComparer.Instance) { root };
        Stack<object> waiting = new([root]);
        while (waiting.TryPop(out object? held))
        {
            foreach (object next in ReferencesOf(held, spaces).OfType<object>().Where(seen.Add).Where(next => !IsBuffer(next)))
            {
                waiting.Push(next);
            }
        }

        return seen;
    }

    private static bool IsBuffer(object held) => held is Array array && array.GetType().GetElementType()!.IsPrimitive;

    private static IEnumerable<object?> ReferencesOf(object held, string[] spaces) => held switch
    {
        Delegate handlers => handlers.GetInvocationList().Select(handler => handler.Target),
        IList items => items.Cast<object?>(),
        _ => FirmwareTypesOf(held)
            .Where(type => spaces.Length == 0 || spaces.Any(space => type.Namespace!.StartsWith(space, StringComparison.Ordinal)))
            .SelectMany(type => type.GetFields(OwnFields))
            .Where(field => !field.FieldType.IsValueType)
            .Select(field => field.GetValue(held)),
    };

    private static IEnumerable<Type> FirmwareTypesOf(object held)
    {
        for (Type? type = held.GetType(); type?.Namespace?.Split('.') is ["Firmware", not "Simulation", ..]; type = type.BaseType)
        {
            yield return type;
        }
    }
}
