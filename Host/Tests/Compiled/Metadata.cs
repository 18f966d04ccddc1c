using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Host.Tests.Compiled;

/// <summary>Questions that several checks ask of Mono.Cecil.</summary>
internal static class Metadata
{
    public static IEnumerable<MethodDefinition> Methods(this ModuleDefinition module) => module.GetTypes().SelectMany(type => type.Methods);

    public static IEnumerable<Instruction> Instructions(this MethodDefinition method) => method.HasBody ? method.Body.Instructions : [];

    public static IEnumerable<ExceptionHandler> Handlers(this MethodDefinition method) => method.HasBody ? method.Body.ExceptionHandlers : [];

    public static IEnumerable<TypeReference> LocalTypes(this MethodDefinition method) =>
        method.HasBody ? method.Body.Variables.Select(local => local.VariableType) : [];

    public static IEnumerable<TypeReference> SignatureTypes(this MethodReference method) =>
        method.Parameters.Select(parameter => parameter.ParameterType).Prepend(method.ReturnType);

    public static IEnumerable<TypeDefinition> SelfAndBases(this TypeDefinition type)
    {
        for (TypeDefinition? current = type; current is not null; current = current.BaseType?.Resolve())
        {
            yield return current;
        }
    }

    /// <summary>Name and signature are all that nanoCLR compares when it dispatches a virtual call.</summary>
    public static bool Matches(this MethodDefinition method, MethodDefinition other) =>
        method.Name == other.Name && !method.IsStatic && !other.IsStatic
        && method.SignatureTypes().Select(type => type.FullName).SequenceEqual(other.SignatureTypes().Select(type => type.FullName));

    /// <summary>The declared type of the argument, local, field or element that an instruction loads by value, if it tells.</summary>
    public static TypeReference? LoadedType(this Instruction instruction, MethodDefinition method)
    {
        Code code = instruction.OpCode.Code;
        return code switch
        {
            >= Code.Ldarg_0 and <= Code.Ldarg_3 => method.Parameters.ElementAtOrDefault(code - Code.Ldarg_0 - (method.HasThis ? 1 : 0))?.ParameterType,
            Code.Ldarg or Code.Ldarg_S => ((ParameterReference)instruction.Operand).ParameterType,
            >= Code.Ldloc_0 and <= Code.Ldloc_3 => method.Body.Variables[code - Code.Ldloc_0].VariableType,
            Code.Ldloc or Code.Ldloc_S => ((VariableReference)instruction.Operand).VariableType,
            Code.Ldfld or Code.Ldsfld => ((FieldReference)instruction.Operand).FieldType,
            Code.Ldobj or Code.Ldelem_Any or Code.Unbox_Any => (TypeReference)instruction.Operand,
            _ => null,
        };
    }
}
