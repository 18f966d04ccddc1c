using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Host.Tests.Compiled;

/// <summary>
/// Finds signed arithmetic on a value that nanoCLR holds as unsigned. A cast from uint to int is no instruction, and
/// nanoCLR shifts, takes remainders and widens by the type that a value was loaded with: (long)(int)0xFFFFFFFFu is not -1.
/// A store to a variable sets the type right. The check follows the evaluation stack within a method, not across calls.
/// </summary>
internal static class SignCheck
{
    private enum Value
    {
        Signed,
        NonNegativeConstant,
        UnsignedTopBitClear,
        Unsigned,
    }

    public static IEnumerable<Finding> Run(ModuleDefinition module) => module.Methods()
        .Where(UsesUnsignedAsSigned)
        .Select(method => new Finding(method, "uses >>, % or a widening cast on a value cast from unsigned, which nanoCLR still takes for unsigned"));

    private static bool UsesUnsignedAsSigned(MethodDefinition method)
    {
        List<Value> stack = [];
        Dictionary<Instruction, List<Value>> stackAtBranchTarget = [];
        foreach (Instruction instruction in method.Instructions())
        {
            if (stackAtBranchTarget.TryGetValue(instruction, out List<Value>? branched))
            {
                stack = [.. branched.Select((value, depth) => depth < stack.Count && stack[depth] > value ? stack[depth] : value)];
            }

            // A catch block starts with an exception that no instruction pushed.
            int popped = Math.Min(Pops(instruction), stack.Count);
            Value[] operands = [.. stack[^popped..]];
            stack.RemoveRange(stack.Count - popped, popped);
            if (instruction.OpCode.Code is Code.Shr or Code.Rem or Code.Conv_I8 or Code.Conv_R4 or Code.Conv_R8 && operands is [Value.Unsigned, ..])
            {
                return true;
            }

            stack.AddRange(Enumerable.Repeat(Result(instruction, method, operands), Pushes(instruction)));
            if (instruction.Operand is Instruction target)
            {
                stackAtBranchTarget[target] = [.. stack];
            }

            if (instruction.OpCode.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw)
            {
                stack.Clear();
            }
        }

        return false;
    }

    // The result of arithmetic has the type of its left operand.
    private static Value Result(Instruction instruction, MethodDefinition method, Value[] operands) => (instruction.OpCode.Code, operands) switch
    {
        (Code.Dup, [var value]) => value,
        ( >= Code.Ldc_I4_0 and <= Code.Ldc_I4_8, _) => Value.NonNegativeConstant,
        (Code.Ldc_I4_S or Code.Ldc_I4 or Code.Ldc_I8, _) when instruction.Operand is sbyte and >= 0 or int and >= 0 or long and >= 0 => Value.NonNegativeConstant,
        (Code.Conv_I8, [Value.NonNegativeConstant]) => Value.NonNegativeConstant,
        (Code.Conv_U8, _) => Value.UnsignedTopBitClear,
        (Code.Conv_U4 or Code.Ldelem_U4 or Code.Ldind_U4, _) => Value.Unsigned,
        ( >= Code.Add and <= Code.Not, [< Value.UnsignedTopBitClear, ..]) => Value.Signed,
        (Code.And, [_, Value.NonNegativeConstant]) or (Code.Shr_Un or Code.Div_Un or Code.Rem_Un, _) => Value.UnsignedTopBitClear,
        (Code.Sub or Code.Neg or Code.Not or Code.Shl, _) => Value.Unsigned,
        ( >= Code.Add and <= Code.Not, _) => operands.Max(),
        _ => (instruction.LoadedType(method) ?? (instruction.Operand as MethodReference)?.ReturnType)?.MetadataType is MetadataType.UInt32 or MetadataType.UInt64
            ? Value.Unsigned
            : Value.Signed,
    };

    private static int Pops(Instruction instruction) => instruction.OpCode.StackBehaviourPop switch
    {
        StackBehaviour.Pop0 => 0,
        StackBehaviour.Varpop when instruction.Operand is IMethodSignature callee =>
            callee.Parameters.Count + (callee.HasThis && instruction.OpCode.Code != Code.Newobj ? 1 : 0),

        // Cecil names the others by their operands, as in Popref_popi_popi.
        StackBehaviour behaviour => behaviour.ToString().Split('_').Length,
    };

    private static int Pushes(Instruction instruction) => instruction.OpCode.StackBehaviourPush switch
    {
        StackBehaviour.Push0 => 0,
        StackBehaviour.Push1_push1 => 2,
        StackBehaviour.Varpush when ((IMethodSignature)instruction.Operand).ReturnType.MetadataType == MetadataType.Void => 0,
        _ => 1,
    };
}
