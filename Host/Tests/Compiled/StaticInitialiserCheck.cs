using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Host.Tests.Compiled;

/// <summary>Finds static initialisers that depend on each other. nanoCLR runs them all before Main, in no useful order.</summary>
internal static class StaticInitialiserCheck
{
    public static IEnumerable<Finding> Run(IEnumerable<ModuleDefinition> modules)
    {
        var graph = new CallGraph(modules);
        return (
            from initialiser in graph.Methods.Where(IsInitialiser)
            from reached in graph.Reach([initialiser])
            from instruction in reached.Method.Instructions()
            where instruction.OpCode.Code is Code.Ldsfld or Code.Ldsflda
            let field = ((FieldReference)instruction.Operand).Resolve()
            where field.DeclaringType != initialiser.DeclaringType && MayNotBeReady(field.DeclaringType)
            select new Finding(reached.Chain, $"reads {Finding.Name(field)}, whose class may not be initialised yet")).Distinct();
    }

    private static bool IsInitialiser(MethodDefinition method) => method.IsConstructor && method.IsStatic;

    // mscorlib is always first. The compiler's class for lambdas, <>c, works while its instance is still null.
    private static bool MayNotBeReady(TypeDefinition type) =>
        type.Methods.Any(IsInitialiser) && type.Module.Assembly.Name.Name != "mscorlib" && type.Name != "<>c";
}
