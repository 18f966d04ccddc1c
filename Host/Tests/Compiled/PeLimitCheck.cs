using System.Text;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Host.Tests.Compiled;

/// <summary>Finds what would overflow an 8-bit or 16-bit field of the .pe format. The converter lets most of these wrap in silence.</summary>
internal static class PeLimitCheck
{
    // The last 860 string indices name nanoCLR's built-in strings.
    private const int StringLimit = ushort.MaxValue - 860;

    // The check reads a Release build. Test Explorer deploys a Debug one, whose byte code is up to a fifth larger.
    private const int ByteCodeLimit = ushort.MaxValue * 5 / 6;

    private const int ExceptionHandlerBytes = 12;

    public static IEnumerable<Finding> Run(ModuleDefinition module) => Quantities(module)
        .Where(quantity => quantity.Count > quantity.Limit)
        .Select(quantity => new Finding(quantity.Where, $"has {quantity.Count} {quantity.Unit}, and a .pe has room for {quantity.Limit}"));

    public static int ByteCodeBytes(ModuleDefinition module) => module.Methods().Sum(ByteCodeBytes);

    /// <summary>An upper bound: the converter also drops the names that nothing uses or that are built in.</summary>
    public static int StringBytes(ModuleDefinition module)
    {
        TypeReference[] types = [.. module.GetTypes(), .. module.GetTypeReferences()];
        string[] strings =
        [
            module.Assembly.Name.Name,
            .. module.AssemblyReferences.Select(assembly => assembly.Name),
            .. types.SelectMany(type => new[] { type.Name, type.Namespace }),
            .. Members(module).Select(member => member.Name),
            .. module.Methods().SelectMany(method => method.Instructions()).Select(instruction => instruction.Operand).OfType<string>(),
            .. AttributeValues(module).OfType<string>(),
        ];
        return strings.Distinct().Sum(text => Encoding.UTF8.GetByteCount(text) + 1);
    }

    /// <summary>An upper bound: the converter also lets signatures overlap. The data of array initialisers is stored among them.</summary>
    public static int SignatureBytes(ModuleDefinition module)
    {
        const int HeaderBytes = 2;
        const int AttributeValueBytes = 9;
        IEnumerable<TypeReference>[] signatures =
        [
            .. Members(module).Select(member => member is MethodReference method ? method.SignatureTypes() : [((FieldReference)member).FieldType]),
            .. module.Methods().Select(method => method.LocalTypes()),
            .. module.Methods().SelectMany(method => method.Instructions()).Select(instruction => instruction.Operand).OfType<TypeSpecification>().Select(type => new[] { type }),
            .. module.GetTypes().Select(type => type.Interfaces.Select(entry => entry.InterfaceType)),
        ];

        // Doubled, because the same types make one signature in a static method and another in an instance method.
        return (2 * signatures.DistinctBy(types => string.Join(',', types)).Sum(types => HeaderBytes + types.Sum(TypeBytes)))
            + module.GetTypes().SelectMany(type => type.Fields).Where(field => field.InitialValue.Length > 0).Sum(field => HeaderBytes + field.InitialValue.Length)
            + (AttributeValues(module).Count() * AttributeValueBytes);
    }

    private static IEnumerable<(string Where, int Count, string Unit, int Limit)> Quantities(ModuleDefinition module)
    {
        yield return (module.Name, ByteCodeBytes(module), "bytes of byte code", ByteCodeLimit);
        yield return (module.Name, StringBytes(module), "bytes of names and string literals", StringLimit);
        yield return (module.Name, SignatureBytes(module), "bytes of signatures and array initialisers", ushort.MaxValue);

        foreach (TypeDefinition type in module.GetTypes())
        {
            IEnumerable<string> kinds = type.Methods.Select(method => method.IsVirtual ? "virtual methods" : method.IsStatic ? "static methods" : "instance methods")
                .Concat(type.Fields.Where(field => !field.HasConstant).Select(field => field.IsStatic ? "static fields" : "instance fields"));
            foreach ((string kind, int count) in kinds.CountBy(kind => kind))
            {
                yield return (Finding.Name(type), count, kind, byte.MaxValue);
            }
        }

        foreach (MethodDefinition method in module.Methods())
        {
            string name = Finding.Name(method);
            yield return (name, method.LocalTypes().Count(), "locals", byte.MaxValue);
            yield return (name, ByteCodeBytes(method), "bytes for a branch to span", short.MaxValue);
            foreach (Instruction[] cases in method.Instructions().Select(instruction => instruction.Operand).OfType<Instruction[]>())
            {
                yield return (name, cases.Length, "cases in one switch", byte.MaxValue);
            }
        }
    }

    private static int ByteCodeBytes(MethodDefinition method)
    {
        int handlers = method.Handlers().Count();
        return method.Instructions().Sum(InstructionBytes) + (handlers == 0 ? 0 : 1 + (handlers * ExceptionHandlerBytes));
    }

    // Tokens and long branches shrink from 32 bits to 16.
    private static int InstructionBytes(Instruction instruction) => instruction.OpCode.OperandType switch
    {
        OperandType.InlineSwitch => 2 + (2 * ((Instruction[])instruction.Operand).Length),
        OperandType.InlineString or OperandType.InlineMethod or OperandType.InlineField or OperandType.InlineType or OperandType.InlineBrTarget => instruction.GetSize() - 2,
        _ => instruction.GetSize(),
    };

    private static int TypeBytes(TypeReference type) => type is TypeSpecification wrapper ? 1 + TypeBytes(wrapper.ElementType) : type.IsPrimitive ? 1 : 3;

    private static IEnumerable<MemberReference> Members(ModuleDefinition module) =>
        [.. module.GetMemberReferences(), .. module.Methods(), .. module.GetTypes().SelectMany(type => type.Fields).Where(field => !field.HasConstant)];

    private static IEnumerable<object> AttributeValues(ModuleDefinition module) =>
        module.GetCustomAttributes().SelectMany(attribute => attribute.ConstructorArguments).SelectMany(Values);

    private static IEnumerable<object> Values(CustomAttributeArgument argument) => argument.Value switch
    {
        CustomAttributeArgument boxed => Values(boxed),
        CustomAttributeArgument[] items => items.SelectMany(Values),
        var value => [value],
    };
}
