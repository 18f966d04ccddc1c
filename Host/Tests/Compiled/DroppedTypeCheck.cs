using Mono.Cecil;

namespace Host.Tests.Compiled;

/// <summary>
/// Finds types of other assemblies that the converter to .pe drops as unused although a signature needs them. It overlooks
/// a type in a few places, such as an array parameter of a method that is called, and then fails for want of it.
/// </summary>
internal static class DroppedTypeCheck
{
    public static IEnumerable<Finding> Run(ModuleDefinition module)
    {
        List<Use> uses = [.. module.GetTypes().SelectMany(TypeUses)];
        HashSet<TypeReference> kept = [.. uses.Where(use => use.IsSeen).Select(use => use.Type.GetElementType())];
        return (
            from use in uses
            let type = use.Type.GetElementType()
            where !type.IsDefinition && type.MetadataType is MetadataType.Class or MetadataType.ValueType && !kept.Contains(type)
            select new Finding(use.User, $"needs {type.Name}, which the converter to .pe will drop unless this assembly also uses it directly")).Distinct();
    }

    private static IEnumerable<Use> TypeUses(TypeDefinition type) =>
        type.Fields.Select(field => field.FieldType).Concat(type.Interfaces.Select(entry => entry.InterfaceType)).Append(type.BaseType)
            .Where(used => used is not null)
            .Select(used => new Use(type, used, IsSeen: true))
            .Concat(type.Methods.SelectMany(MethodUses));

    private static IEnumerable<Use> MethodUses(MethodDefinition method) =>
    [
        new(method, method.ReturnType, !method.ReturnType.IsByReference),
        .. method.Parameters.Select(parameter => new Use(method, parameter.ParameterType, IsSeen: true)),
        .. method.Handlers().Where(handler => handler.CatchType is not null).Select(handler => new Use(method, handler.CatchType, IsSeen: true)),
        .. method.LocalTypes().Select(local => new Use(method, local, !local.IsByReference && (!local.IsNested || local.Resolve().IsEnum))),
        .. method.Instructions().SelectMany(instruction => OperandUses(method, instruction.Operand)),
    ];

    private static IEnumerable<Use> OperandUses(MethodDefinition method, object? operand) => operand switch
    {
        TypeReference type => [new(method, type, type is not TypeSpecification)],
        FieldReference field => [new(method, field.DeclaringType, IsSeen: true), new(method, field.FieldType, IsSeen: true)],
        MethodReference callee =>
        [
            new(method, callee.DeclaringType, IsSeen: true),
            new(method, callee.ReturnType, !callee.ReturnType.IsByReference),
            .. callee.Parameters.Select(parameter => new Use(method, parameter.ParameterType, parameter.ParameterType is not TypeSpecification)),
        ],
        _ => [],
    };

    private sealed record Use(MemberReference User, TypeReference Type, bool IsSeen);
}
