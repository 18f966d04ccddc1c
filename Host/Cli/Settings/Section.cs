using System.Globalization;
using System.Text.Json;

namespace Host.Cli.Settings;

/// <summary>
/// One object of a settings file. Each getter returns the field's value, or the fallback if the field is left out or wrong.
/// Errors never quote text from the file, since the secret may have been pasted anywhere.
/// </summary>
internal sealed class Section
{
    private readonly string _path;
    private readonly Findings _findings;
    private readonly Dictionary<string, JsonField> _fields = [];
    private readonly List<string> _known = [];

    public Section(string path, IEnumerable<JsonField> fields, Findings findings)
    {
        _path = path;
        _findings = findings;
        foreach (JsonField field in fields)
        {
            if (!_fields.TryAdd(field.Name, field))
            {
                findings.Error(field.Line, $"{PathOf(FieldName.Shown(field.Name))} is given twice, here and on line {_fields[field.Name].Line}");
            }
        }
    }

    public bool Has(string name) => _fields.ContainsKey(name);

    public void Error(string name, string reason) => _findings.Error(PathOf(name), reason);

    /// <summary>Reads a part that can be switched off with <c>false</c>. Returns null if it is.</summary>
    public Section? Part(string name, bool isDefault)
    {
        JsonField? field = Take(name);
        return field?.Type switch
        {
            null => isDefault ? new Section(PathOf(name), [], _findings) : null,
            JsonTokenType.False => null,
            JsonTokenType.True or JsonTokenType.StartObject => new Section(PathOf(name), field.Fields, _findings),
            _ => Refuse<Section?>(name, "must be an object in braces, or false to do without", null),
        };
    }

    public bool Switch(string name, bool fallback) => Take(name)?.Type switch
    {
        null => fallback,
        JsonTokenType.True => true,
        JsonTokenType.False => false,
        _ => Refuse(name, "must be true or false, without quotes", fallback),
    };

    public string? Text(string name) => Take(name) switch
    {
        null => null,
        { Type: JsonTokenType.String } field => field.Text.Trim(),
        _ => Refuse<string?>(name, "must be text in quotes", null),
    };

    /// <param name="allowed">The words that follow "must be".</param>
    public int Number(string name, int fallback, Func<int, bool> isAllowed, string allowed) =>
        Take(name) is not { } field ? fallback
        : NumberIn(field) is int number && isAllowed(number) ? number
        : Refuse(name, $"must be {allowed}", fallback);

    public T Choice<T>(string name, T fallback, IReadOnlyList<T> choices, Func<T, string> nameOf)
    {
        if (Take(name) is not { } field)
        {
            return fallback;
        }

        T[] matches = [.. choices.Where(choice => nameOf(choice).Equals(field.Text.Trim(), StringComparison.OrdinalIgnoreCase))];
        return matches is [T match] ? match : Refuse(name, $"must be one of {string.Join(", ", choices.Select(choice => $"\"{nameOf(choice)}\""))}", fallback);
    }

    public T Choice<T>(string name, T fallback)
        where T : struct, Enum => Choice(name, fallback, Enum.GetValues<T>(), choice => FieldName.Of(choice.ToString()));

    public int Pin(string name, int fallback, BoardType board) => Take(name) switch
    {
        null => fallback,
        { Type: JsonTokenType.Null } => Firmware.Core.Settings.BoardSettings.NoPin,
        { } field => (NumberIn(field) ?? board.ParsePin(field.Text.Trim())) is int pin && board.HasPin(pin)
            ? pin
            : Refuse(name, $"must be a pin of the {board.Name} ({board.PinRange}), or null if the line is not wired", fallback),
    };

    /// <summary>Reports the fields that no getter has asked for.</summary>
    public void RefuseOthers()
    {
        foreach (JsonField field in _fields.Values.Where(field => !_known.Contains(field.Name)))
        {
            string hint = FieldName.Nearest(field.Name, _known) is { } near ? $"did you mean {near}?" : $"the fields here are {string.Join(", ", _known)}";
            _findings.Error(field.Line, $"{PathOf(FieldName.Shown(field.Name))} is not a setting; {hint}");
        }
    }

    // JSON has no hex numbers, so they come as text.
    private static int? NumberIn(JsonField field)
    {
        const NumberStyles Json = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        string text = field.Text.Trim();
        bool isNumber = text is ['0', 'x' or 'X', ..]
            ? int.TryParse(text.AsSpan(2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out int number)
            : int.TryParse(text, field.Type == JsonTokenType.Number ? Json : NumberStyles.None, CultureInfo.InvariantCulture, out number);
        return isNumber && number >= 0 ? number : null;
    }

    private string PathOf(string name) => FieldName.Join(_path, name);

    private JsonField? Take(string name)
    {
        _known.Add(name);
        if (_fields.TryGetValue(name, out JsonField? field))
        {
            _findings.Place(PathOf(name), field.Line);
        }

        return field;
    }

    private T Refuse<T>(string name, string reason, T fallback)
    {
        Error(name, reason);
        return fallback;
    }
}
