using System.Text;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Host.Tests.Compiled;

/// <summary>Finds C# that compiles against nanoFramework's mscorlib, but that nanoCLR refuses or runs differently.</summary>
internal static class LanguageCheck
{
    public static IEnumerable<Finding> Run(ModuleDefinition module) =>
        module.GetTypes().SelectMany(type => type.Fields.Concat<IMemberDefinition>(type.Methods).Prepend(type))
            .SelectMany(member => Problems(member).OfType<string>().Distinct().Select(problem => new Finding((MemberReference)member, problem)));

    private static IEnumerable<string?> Problems(IMemberDefinition member) => member.CustomAttributes.SelectMany(AttributeProblems).Concat(member switch
    {
        TypeDefinition type => type.Interfaces.Select(entry => entry.InterfaceType).Append(type.BaseType).Append(type).Select(TypeProblem),
        FieldDefinition field => [TypeProblem(field.FieldType)],
        _ => MethodProblems((MethodDefinition)member),
    });

    private static IEnumerable<string?> MethodProblems(MethodDefinition method) =>
    [
        .. ReferenceProblems(method),
        .. method.LocalTypes().Select(TypeProblem),
        .. method.Instructions().Select(InstructionProblem),
        .. method.Instructions().Select(instruction => instruction.Operand).OfType<MemberReference>().SelectMany(ReferenceProblems),
        DispatchProblem(method),
        StringArrayProblem(method),
    ];

    private static IEnumerable<string?> ReferenceProblems(MemberReference member) => member switch
    {
        MethodReference { IsGenericInstance: true } or MethodReference { HasGenericParameters: true } => ["generics do not work"],
        MethodReference method => method.SignatureTypes().Append(method.DeclaringType).Select(TypeProblem),
        FieldReference field => [TypeProblem(field.FieldType), TypeProblem(field.DeclaringType)],
        _ => [TypeProblem(member as TypeReference)],
    };

    private static string? TypeProblem(TypeReference? type) => type switch
    {
        GenericInstanceType or GenericParameter or { HasGenericParameters: true } => "generics do not work",
        ArrayType { IsVector: false } => "multi-dimensional arrays do not convert to .pe",
        PointerType or FunctionPointerType or PinnedType => "pointers are not supported",
        TypeSpecification wrapper => TypeProblem(wrapper.ElementType),
        _ => null,
    };

    private static string? InstructionProblem(Instruction instruction) => instruction.OpCode.Code switch
    {
        Code.Localloc => "stackalloc is not supported",
        Code.Arglist or Code.Calli or Code.Ckfinite or Code.Cpblk or Code.Initblk or Code.Jmp or Code.Mkrefany
            or Code.Readonly or Code.Refanytype or Code.Refanyval => $"opcode {instruction.OpCode} is not supported",
        Code.Sizeof => "sizeof gives the size of a heap block, not of the struct",

        // The compiler emits these by itself when an array's index or length is a long.
        Code.Conv_Ovf_I or Code.Conv_Ovf_I_Un => null,
        _ when instruction.OpCode.Name.Contains(".ovf", StringComparison.Ordinal) => "checked arithmetic does not check",
        Code.Ldstr when !SurvivesAsUtf8((string)instruction.Operand) => "a string literal cannot hold U+0000 or half a surrogate pair",
        _ => null,
    };

    private static bool SurvivesAsUtf8(string text) => !text.Contains('\0') && Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)) == text;

    // An array initialiser follows newarr with dup. A method that stores a null into an array is taken to be clearing it.
    private static string? StringArrayProblem(MethodDefinition method) =>
        method.Instructions().Any(at => at is { OpCode.Code: Code.Newarr, Operand: TypeReference { MetadataType: MetadataType.String }, Next.OpCode.Code: not Code.Dup })
        && !method.Instructions().Any(at => at is { OpCode.Code: Code.Ldnull, Next.OpCode.Code: Code.Stelem_Ref })
            ? "the elements of a new string[] are not true nulls, and comparing one can crash: assign null to each"
            : null;

    private static string? DispatchProblem(MethodDefinition method)
    {
        if (method.DeclaringType.IsInterface)
        {
            return method.HasBody && method.IsVirtual ? "a default interface method is never found" : null;
        }

        bool overrides = method.IsVirtual && method.IsReuseSlot;
        MethodDefinition? hidden = overrides ? null : method.DeclaringType.SelfAndBases().Skip(1)
            .SelectMany(type => type.Methods)
            .FirstOrDefault(inherited => inherited.IsVirtual && !inherited.IsPrivate && inherited.Matches(method));
        return hidden is null ? null : $"hides {Finding.Name(hidden)}, and would override it";
    }

    // The compiler's and the runtime's own attributes are dropped in conversion, or never read.
    private static IEnumerable<string?> AttributeProblems(CustomAttribute attribute) =>
        attribute.AttributeType.Namespace.Split('.')[0] is "System" or "Microsoft"
            ? []
            : attribute.ConstructorArguments.Concat(attribute.Fields.Concat(attribute.Properties).Select(named => named.Argument))
                .Where(argument => !IsReadable(argument))
                .Select(_ => $"{attribute.AttributeType.Name} can take only bool, numbers and strings, and no null");

    private static bool IsReadable(CustomAttributeArgument argument) => argument.Value switch
    {
        CustomAttributeArgument boxed => boxed.Value is not CustomAttributeArgument[] && IsReadable(boxed),
        CustomAttributeArgument[] items => argument.Type.FullName == "System.Object[]" && items.All(IsReadable),
        null or char => false,
        _ => argument.Type.IsPrimitive || argument.Value is string,
    };
}
