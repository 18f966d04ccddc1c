using System.Text.Json;

namespace Host.Cli.Settings;

/// <summary>A value in a JSON file, with its name and line. <c>Text</c> is that of a string or number, and <c>Fields</c> those of an object.</summary>
internal sealed record JsonField(string Name, int Line, JsonTokenType Type, string Text, IReadOnlyList<JsonField> Fields);
