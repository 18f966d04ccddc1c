using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Host.Tests.Compiled;

/// <summary>What may call what within some modules, through virtual calls, interfaces and delegates.</summary>
internal sealed class CallGraph
{
    private readonly HashSet<ModuleDefinition> _modules;
    private readonly ILookup<TypeDefinition, TypeDefinition> _subtypes;
    private readonly ILookup<TypeDefinition, MethodDefinition> _delegateTargets;

    public CallGraph(IEnumerable<ModuleDefinition> modules)
    {
        _modules = [.. modules];
        _subtypes = (
            from type in _modules.SelectMany(module => module.GetTypes())
            where !type.IsInterface
            from ancestor in type.SelfAndBases()
            from supertype in ancestor.Interfaces.Select(entry => entry.InterfaceType.Resolve()).Append(ancestor)
            select (supertype, type)).Distinct().ToLookup(pair => pair.supertype, pair => pair.type);

        // A delegate is always made by loading a method's address and calling the delegate type's constructor.
        _delegateTargets = (
            from load in Methods.SelectMany(method => method.Instructions())
            where load.OpCode.Code is Code.Ldftn or Code.Ldvirtftn && load.Next.OpCode.Code == Code.Newobj
            from target in Implementations(((MethodReference)load.Operand).Resolve())
            select (type: ((MethodReference)load.Next.Operand).DeclaringType.Resolve(), target)).ToLookup(pair => pair.type, pair => pair.target);
    }

    public IEnumerable<MethodDefinition> Methods => _modules.SelectMany(module => module.Methods());

    public static bool IsDelegate(TypeDefinition type) => type.BaseType?.FullName == "System.MulticastDelegate";

    public bool Contains(MethodDefinition method) => _modules.Contains(method.Module);

    /// <summary>Whether an object of this type, or of a subtype, can have the method.</summary>
    public bool MayBelongTo(MethodDefinition method, TypeDefinition type) =>
        _subtypes[type].Any(subtype => subtype.SelfAndBases().Contains(method.DeclaringType));

    /// <summary>The method itself and, if it is virtual, whatever stands for it in any subtype.</summary>
    public IEnumerable<MethodDefinition> Implementations(MethodDefinition method)
    {
        IEnumerable<TypeDefinition> subtypes = method.IsVirtual ? _subtypes[method.DeclaringType] : [];
        return subtypes.Select(type => Dispatch(type, method)).OfType<MethodDefinition>().Prepend(method).Distinct();
    }

    /// <summary>The methods in these modules that an instruction may run.</summary>
    public IEnumerable<MethodDefinition> Callees(Instruction instruction)
    {
        if (instruction.OpCode.FlowControl != FlowControl.Call || (instruction.Operand as MethodReference)?.Resolve() is not { } callee)
        {
            return [];
        }

        IEnumerable<MethodDefinition> callees =
            IsDelegate(callee.DeclaringType) && callee.Name == "Invoke" ? _delegateTargets[callee.DeclaringType]
            : instruction.OpCode.Code == Code.Callvirt ? Implementations(callee)
            : [callee];
        return callees.Where(Contains);
    }

    /// <summary>Each method that the roots reach without entering one that <paramref name="stopAt"/> names, with a shortest chain of calls to it.</summary>
    public IEnumerable<(MethodDefinition Method, string Chain)> Reach(IEnumerable<MethodDefinition> roots, Func<MethodDefinition, bool>? stopAt = null)
    {
        var seen = new HashSet<MethodDefinition>();
        var pending = new Queue<(MethodDefinition Method, string Chain)>();
        Visit(roots, "");
        while (pending.TryDequeue(out var reached))
        {
            yield return reached;
            Visit(reached.Method.Instructions().SelectMany(Callees), reached.Chain + " -> ");
        }

        void Visit(IEnumerable<MethodDefinition> methods, string callers)
        {
            foreach (MethodDefinition method in methods.Where(method => method.HasBody && stopAt?.Invoke(method) != true && seen.Add(method)))
            {
                pending.Enqueue((method, callers + Finding.Name(method)));
            }
        }
    }

    private static MethodDefinition? Dispatch(TypeDefinition type, MethodDefinition method)
    {
        List<MethodDefinition> candidates = [.. type.SelfAndBases().SelectMany(ancestor => ancestor.Methods).Where(candidate => !candidate.IsAbstract)];
        return candidates.Find(candidate => candidate.Overrides.Any(overridden => overridden.Resolve() == method)) ?? candidates.Find(method.Matches);
    }
}
