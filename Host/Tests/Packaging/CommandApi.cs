using System.CommandLine;
using System.CommandLine.Completions;
using System.Text.Json;

namespace Host.Tests.Packaging;

/// <summary>Lists what a script can depend on in a command and those below it.</summary>
internal static class CommandApi
{
    public static IEnumerable<ApiEntry> Of(Command command, string path)
    {
        List<ApiEntry> entries = [new(path), .. command.Aliases.Select(alias => new ApiEntry($"{path} is also {alias}"))];

        foreach ((int index, Argument argument) in command.Arguments.Index())
        {
            string name = $"{path} argument {index + 1}";
            bool isRequired = argument.Arity.MinimumNumberOfValues > 0 && !argument.HasDefaultValue;
            entries.Add(new ApiEntry($"{name}: {Takes(argument.ValueType, argument.Arity, isRequired)}", isRequired ? path : null));
            entries.AddRange(Values(name, argument, argument.HasDefaultValue ? argument.GetDefaultValue() : null));
        }

        foreach (Option option in command.Options)
        {
            string name = $"{path} {option.Name}";
            entries.Add(new ApiEntry($"{name}: {Takes(option.ValueType, option.Arity, option.Required)}", option.Required ? path : null));
            entries.AddRange(option.Aliases.Select(alias => new ApiEntry($"{name} is also {alias}")));
            entries.AddRange(option.Recursive ? [new ApiEntry($"{name} applies to subcommands")] : []);
            entries.AddRange(option.ValueType == typeof(bool) ? [] : Values(name, option, option.HasDefaultValue ? option.GetDefaultValue() : null));
        }

        return entries.Concat(command.Subcommands.SelectMany(below => Of(below, $"{path} {below.Name}")));
    }

    private static string Takes(Type type, ArgumentArity arity, bool isRequired)
    {
        Type value = type.GetElementType() ?? Nullable.GetUnderlyingType(type) ?? type;
        string kind = value == typeof(bool) || arity.MaximumNumberOfValues == 0 ? "flag" : value.IsPrimitive ? "number" : "text";
        return kind + (arity.MaximumNumberOfValues > 1 ? ", several" : "") + (isRequired ? ", required" : "");
    }

    private static IEnumerable<ApiEntry> Values(string name, Symbol symbol, object? fallback) =>
    [
        .. symbol.GetCompletions(CompletionContext.Empty).Select(choice => new ApiEntry($"{name} takes {choice.Label}")),
        .. fallback is null ? [] : new[] { new ApiEntry($"{name} defaults to {(fallback is Enum ? fallback : JsonSerializer.Serialize(fallback))}") },
    ];
}
