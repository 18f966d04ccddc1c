using System.Collections;
using System.Reflection;

namespace Host.Cli.Bench;

/// <summary>Adds up the arrays of numbers that the firmware can reach, without entering the simulation. Their size is the same on a board.</summary>
internal static class BufferCensus
{
    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public static long BytesHeldBy(object root)
    {
        HashSet<object> seen = new(ReferenceEqualityComparer.Instance) { root };
        Stack<object> waiting = new([root]);
        long bytes = 0;
        while (waiting.TryPop(out object? held))
        {
            if (held is Array array && array.GetType().GetElementType()!.IsPrimitive)
            {
                bytes += Buffer.ByteLength(array);
                continue;
            }

            foreach (object next in ReferencesOf(held).OfType<object>().Where(seen.Add))
            {
                waiting.Push(next);
            }
        }

        return bytes;
    }

    private static IEnumerable<object?> ReferencesOf(object held) => held switch
    {
        Delegate handlers => handlers.GetInvocationList().Select(handler => handler.Target),
        IList items => items.Cast<object?>(),
        _ => FirmwareTypesOf(held).SelectMany(type => type.GetFields(OwnFields)).Where(field => !field.FieldType.IsValueType).Select(field => field.GetValue(held)),
    };

    private static IEnumerable<Type> FirmwareTypesOf(object held)
    {
        for (Type? type = held.GetType(); type?.Namespace?.Split('.') is ["Firmware", not "Simulation", ..]; type = type.BaseType)
        {
            yield return type;
        }
    }
}
