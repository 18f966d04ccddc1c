using Mono.Cecil;

namespace Host.Tests.Compiled;

/// <summary>One thing wrong in compiled code.</summary>
/// <param name="Where">The member at fault, or the chain of calls that leads to it.</param>
/// <param name="Problem">What nanoCLR would do with it.</param>
internal sealed record Finding(string Where, string Problem)
{
    public Finding(MemberReference member, string problem)
        : this(Name(member), problem)
    {
    }

    public static string Name(MemberReference member) =>
        member.DeclaringType is null ? member.Name : $"{Name(member.DeclaringType)}.{member.Name}";

    public override string ToString() => $"{Where}: {Problem}";
}
