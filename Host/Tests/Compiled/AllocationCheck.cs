using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Host.Tests.Compiled;

/// <summary>Finds what takes memory from nanoCLR's heap in the methods marked [HotPath] and in all that they can call.</summary>
internal sealed class AllocationCheck(IEnumerable<ModuleDefinition> modules, string applicationAssembly)
{
    // Each was counted on nanoCLR with CoreLibrary 1.17.11, and makes no object unless it throws.
    private static readonly HashSet<string> AllocationFree =
    [
        "Array.Copy", "Array.CopyTo", "Array.Clear", "Array.get_Length",
        "ArrayList.get_Count", "ArrayList.get_Item", "ArrayList.set_Item",
        "BitConverter.ToInt16", "BitConverter.ToInt32", "BitConverter.ToInt64",
        "BitConverter.ToUInt16", "BitConverter.ToUInt32", "BitConverter.ToUInt64",
        "AutoResetEvent.Set", "AutoResetEvent.Reset", "ManualResetEvent.Set", "ManualResetEvent.Reset", "WaitHandle.WaitOne",
        "Monitor.Enter", "Monitor.Exit", "Thread.Sleep",
        "Interlocked.Increment", "Interlocked.Decrement", "Interlocked.Exchange", "Interlocked.CompareExchange",
        "DateTime.get_UtcNow", "DateTime.get_Ticks", "DateTime.op_Subtraction", "TimeSpan.get_Ticks",
        "String.get_Length", "String.get_Chars", "String.op_Equality", "String.op_Inequality",
        "Random.Next", "Random.NextBytes",

        // It has no code of its own, and the implementations are followed.
        "IDisposable.Dispose",
    ];

    private readonly CallGraph _graph = new(modules);

    /// <summary>The marked methods, and the implementations of those that are virtual.</summary>
    public IEnumerable<MethodDefinition> Roots => _graph.Methods
        .Where(method => method.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "HotPathAttribute"))
        .SelectMany(_graph.Implementations)
        .Distinct();

    /// <summary>Every method that the check covers.</summary>
    public IEnumerable<(MethodDefinition Method, string Chain)> HotPath()
    {
        HashSet<MethodDefinition> handlers = [.. ApplicationHandlers().Except(Roots)];
        return _graph.Reach(Roots, stopAt: method => IsPlatformAdapter(method.DeclaringType) || handlers.Contains(method));
    }

    public IEnumerable<Finding> Run() =>
        HotPath().SelectMany(reached => Allocations(reached.Method).Distinct().Select(problem => new Finding(reached.Chain, problem)));

    private static bool IsPlatformAdapter(TypeDefinition type) =>
        type.IsNested ? IsPlatformAdapter(type.DeclaringType) : type.Namespace.EndsWith(".Platform", StringComparison.Ordinal);

    // nanoCLR keeps every value type on the heap but primitives, enums, DateTime and TimeSpan.
    private static bool IsHeapStruct(TypeReference? type) =>
        type is { IsValueType: true, IsPrimitive: false, FullName: not ("System.DateTime" or "System.TimeSpan") } && !type.Resolve().IsEnum;

    // What an application does in its event handlers is its own affair.
    private IEnumerable<MethodDefinition> ApplicationHandlers() => _graph.Methods
        .SelectMany(method => method.Instructions())
        .Where(instruction => instruction.OpCode.Code is Code.Ldftn or Code.Ldvirtftn)
        .Select(instruction => ((MethodReference)instruction.Operand).Resolve())
        .Where(handler => handler.Module.Assembly.Name.Name == applicationAssembly);

    private IEnumerable<string> Allocations(MethodDefinition method) =>
        method.LocalTypes().Where(IsHeapStruct).Select(type => $"has a local of struct {type.Name}")
            .Concat(method.Instructions().Select(instruction => Allocation(instruction, method)).OfType<string>());

    private string? Allocation(Instruction instruction, MethodDefinition method) => (instruction.OpCode.Code, instruction.Operand) switch
    {
        (Code.Ldftn or Code.Ldvirtftn, MethodReference target) => $"makes a delegate to {Finding.Name(target)}",
        (Code.Newobj, MethodReference constructor) => $"makes a new {constructor.DeclaringType.Name}",
        (Code.Newarr, TypeReference element) => $"makes a new {element.Name}[]",
        (Code.Box, TypeReference boxed) => $"boxes {boxed.Name}",
        (Code.Ldstr, string text) => $"loads the string literal \"{text}\"",
        (Code.Throw or Code.Rethrow, _) => "throws, which records a stack trace",
        (Code.Call or Code.Callvirt, MethodReference callee) when !IsAccountedFor(callee) => $"calls {Finding.Name(callee)}, which is not known to be free of allocation",
        _ => instruction.LoadedType(method) is { } loaded && IsHeapStruct(loaded) ? $"copies struct {loaded.Name}" : null,
    };

    private bool IsAccountedFor(MethodReference callee) =>
        callee.Resolve() is { } method
        && (_graph.Contains(method) || CallGraph.IsDelegate(method.DeclaringType) || (method.Module.Assembly.Name.Name == "mscorlib" && AllocationFree.Contains(Finding.Name(method))));
}
