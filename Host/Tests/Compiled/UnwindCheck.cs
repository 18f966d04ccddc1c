using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Host.Tests.Compiled;

/// <summary>
/// Finds clean-up code that calls a method with a catch block. If that block is used while another exception is on its
/// way up, nanoCLR forgets the first: a rethrow throws something else, and a finally block runs on past its end.
/// </summary>
internal static class UnwindCheck
{
    public static IEnumerable<Finding> Run(IEnumerable<ModuleDefinition> modules)
    {
        var graph = new CallGraph(modules);
        return (
            from method in graph.Methods
            from handler in method.Handlers()
            let block = method.Instructions().SkipWhile(at => at != handler.HandlerStart).TakeWhile(at => at != handler.HandlerEnd)
            where handler.HandlerType == ExceptionHandlerType.Finally || block.Any(instruction => instruction.OpCode.Code == Code.Rethrow)
            from reached in graph.Reach(block.SelectMany(instruction => Callees(graph, method, instruction)))
            where reached.Method.Handlers().Any(inner => inner.HandlerType != ExceptionHandlerType.Finally)
            select new Finding($"{Finding.Name(method)} -> {reached.Chain}", "catches while another exception may be in flight, which loses that one")).Distinct();
    }

    // A using statement calls IDisposable.Dispose; the type of its variable says whose.
    private static IEnumerable<MethodDefinition> Callees(CallGraph graph, MethodDefinition method, Instruction instruction) =>
        instruction.Operand is MethodReference { FullName: "System.Void System.IDisposable::Dispose()" } && instruction.Previous.LoadedType(method) is { } variable
            ? graph.Callees(instruction).Where(dispose => graph.MayBelongTo(dispose, variable.Resolve()))
            : graph.Callees(instruction);
}
