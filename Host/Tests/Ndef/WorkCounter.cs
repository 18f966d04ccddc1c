using System.Reflection;
using System.Runtime.Loader;
using Firmware.Ndef;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace Host.Tests.Ndef;

/// <summary>A copy of the NDEF library that counts its branches, its returns and the elements that it copies.</summary>
public static class WorkCounter
{
    private static readonly Lazy<Assembly> Counting = new(Instrument);

    [ThreadStatic]
    private static long _work;

    public static void Step() => _work++;

    public static void Copy(Array source, Array destination, int length) => Copy(source, 0, destination, 0, length);

    public static void Copy(Array source, int from, Array destination, int to, int length)
    {
        _work += length;
        Array.Copy(source, from, destination, to, length);
    }

    /// <summary>Returns the counting twin of a type.</summary>
    internal static Type Twin(Type type) => Counting.Value.GetType(type.FullName);

    internal static long Count(Action action)
    {
        _work = 0;
        action();
        return _work;
    }

    private static Assembly Instrument()
    {
        using var module = ModuleDefinition.ReadModule(typeof(NdefReader).Assembly.Location);
        IEnumerable<TypeDefinition> types = module.Types.Where(type => type.Namespace.StartsWith(typeof(NdefReader).Namespace, StringComparison.Ordinal));
        foreach (MethodDefinition method in types.SelectMany(type => type.Methods).Where(method => method.HasBody))
        {
            method.Body.SimplifyMacros();
            foreach (Instruction instruction in method.Body.Instructions.ToList())
            {
                if (instruction.Operand is MethodReference { Name: nameof(Array.Copy), DeclaringType.Name: nameof(Array) } copy)
                {
                    instruction.Operand = module.ImportReference(Own(nameof(Copy), copy.Parameters.Count));
                }
                else if (instruction.OpCode.FlowControl is FlowControl.Branch or FlowControl.Cond_Branch or FlowControl.Return)
                {
                    // The call takes the instruction's place, so that jumps to it are counted too.
                    Instruction moved = Instruction.Create(OpCodes.Nop);
                    (moved.OpCode, moved.Operand) = (instruction.OpCode, instruction.Operand);
                    (instruction.OpCode, instruction.Operand) = (OpCodes.Call, module.ImportReference(Own(nameof(Step), 0)));
                    method.Body.GetILProcessor().InsertAfter(instruction, moved);
                }
            }
        }

        using MemoryStream image = new();
        module.Write(image);
        image.Position = 0;
        return new AssemblyLoadContext(nameof(WorkCounter)).LoadFromStream(image);
    }

    private static MethodInfo Own(string name, int parameters) =>
        typeof(WorkCounter).GetMethods().Single(method => method.Name == name && method.GetParameters().Length == parameters);
}
