using System.Globalization;
using System.Text.Json;
using Mono.Cecil;

namespace Host.Tests.Packaging;

/// <summary>Lists what code outside an assembly can depend on. Properties and events appear as their accessors.</summary>
internal static class AssemblyApi
{
    public static IEnumerable<ApiEntry> Of(ModuleDefinition module) => module.GetTypes().Where(IsVisible).SelectMany(Describe)
        // nanoCLR binds by major and minor version, so modules in the field depend on both.
        .Prepend(new ApiEntry($"{module.Assembly.Name.Name} version {module.Assembly.Name.Version.ToString(2)}"));

    private static bool IsVisible(TypeDefinition type) =>
        type.IsPublic || ((type.IsNestedPublic || type.IsNestedFamily || type.IsNestedFamilyOrAssembly) && IsVisible(type.DeclaringType));

    private static bool IsProtected(MethodDefinition method) => method.IsFamily || method.IsFamilyOrAssembly;

    private static IEnumerable<ApiEntry> Describe(TypeDefinition type)
    {
        string declaration = $"{type.FullName} is {Kind(type)}";
        yield return new ApiEntry(declaration);

        foreach (TypeReference contract in type.Interfaces.Select(entry => entry.InterfaceType).Where(contract => IsVisible(contract.Resolve())))
        {
            yield return new ApiEntry($"{type.FullName} implements {Name(contract)}", type.IsInterface ? declaration : null);
        }

        foreach (FieldDefinition field in type.Fields.Where(field => (field.IsPublic || field.IsFamily || field.IsFamilyOrAssembly) && !field.IsSpecialName))
        {
            string value = field.HasConstant ? $" = {Literal(field.Constant)}" : Flags((field.IsStatic, "static"), (field.IsInitOnly, "readonly"));
            yield return new ApiEntry($"{type.FullName}.{field.Name}{(type.IsEnum ? "" : $": {Name(field.FieldType)}")}{value}{Flags((!field.IsPublic, "protected"))}");
        }

        bool isDelegate = type.BaseType?.Name == "MulticastDelegate";
        bool usersCanDerive = type.IsInterface || type.Methods.Any(method => method.IsConstructor && (method.IsPublic || IsProtected(method)));
        foreach (MethodDefinition method in type.Methods.Where(method => !isDelegate || method.Name == "Invoke"))
        {
            // Even an internal abstract method stops a user's subclass from compiling.
            bool isRequired = method.IsAbstract && usersCanDerive;
            if (method.IsPublic || IsProtected(method) || isRequired)
            {
                yield return new ApiEntry($"{type.FullName}.{Signature(method)}", isRequired ? declaration : null);
            }
        }
    }

    private static string Kind(TypeDefinition type) => type switch
    {
        { IsInterface: true } => "interface",
        { IsEnum: true } => $"enum of {Name(type.Fields.Single(field => field.IsSpecialName).FieldType)}",
        { IsValueType: true } => "struct",
        { BaseType.Name: "MulticastDelegate" } => "delegate",
        { IsAbstract: true, IsSealed: true } => "static class",
        _ => $"{(type.IsAbstract ? "abstract " : type.IsSealed ? "sealed " : "")}class{(type.BaseType.Name == "Object" ? "" : $" : {Name(type.BaseType)}")}",
    };

    private static string Signature(MethodDefinition method)
    {
        bool isOverridable = method.IsVirtual && !method.IsFinal && !method.IsAbstract && !method.DeclaringType.IsSealed;
        string name = method.IsConstructor ? "new" : method.Name;
        return $"{name}({string.Join(", ", method.Parameters.Select(Parameter))}){(method.IsConstructor ? "" : $": {Name(method.ReturnType)}")}"
            + Flags((method.IsStatic, "static"), (method.IsAbstract, "abstract"), (isOverridable, "virtual"), (IsProtected(method), "protected"));
    }

    private static string Parameter(ParameterDefinition parameter)
    {
        bool isParams = parameter.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "ParamArrayAttribute");
        return $"{(isParams ? "params " : parameter.IsOut ? "out " : "")}{Name(parameter.ParameterType)} {parameter.Name}"
            + (parameter.HasConstant ? $" = {Literal(parameter.Constant)}" : "");
    }

    private static string Name(TypeReference type) => type.Namespace == "System" ? type.Name : type.FullName;

    private static string Literal(object? value) => value is IFormattable number ? number.ToString(null, CultureInfo.InvariantCulture) : JsonSerializer.Serialize(value);

    private static string Flags(params (bool IsSet, string Word)[] flags) => string.Concat(flags.Where(flag => flag.IsSet).Select(flag => $" {flag.Word}"));
}
