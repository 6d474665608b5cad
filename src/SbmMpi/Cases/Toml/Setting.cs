namespace SbmMpi.Cases.Toml;

/// <summary>A value of the case with the place it came from: a string, a number, a flag, a list or a table.</summary>
/// <param name="Source">The file and line, or the command line.</param>
/// <param name="Key">The dotted path.</param>
internal sealed record Setting(string Source, string Key, object Value)
{
    public string Where => Key.Length == 0 ? Source : $"{Source}: {Key}";

    /// <summary>A number counts as text too: it may be a name, or an expression.</summary>
    public string Text => Value switch
    {
        string text => text,
        double number when double.IsFinite(number) => $"{number:R}",
        double => throw Error("must be a finite number."),
        _ => throw Error($"must be a number or a quoted text, not {Kind}."),
    };

    public bool Flag => Value as bool? ?? throw Error("must be true or false.");

    public List<Setting> Items => Value as List<Setting> ?? throw Error($"must be a list in [ ], not {Kind}.");

    public OrderedDictionary<string, Setting> Entries =>
        Value as OrderedDictionary<string, Setting> ?? throw Error($"must be a table, not {Kind}.");

    private string Kind => Value switch
    {
        string text => $"the text \"{text}\"",
        double => "a number",
        bool => "true or false",
        List<Setting> => "a list",
        _ => "a table",
    };

    public Setting? this[string key] => Entries.GetValueOrDefault(key);

    public static Setting Table(string source, string key) =>
        new(source, key, new OrderedDictionary<string, Setting>());

    // A record's own ToString would read the value as every kind, and throw.
    public override string ToString() => Where;

    public string KeyOf(string child) => Key.Length == 0 ? child : $"{Key}.{child}";

    public InputException Error(string problem) => new($"{Where}: {problem}");

    public Setting Require(string key, string example) =>
        this[key] ?? throw new InputException($"{Source}: {KeyOf(key)} is missing. For example: {example}");

    /// <summary>A table that may be absent, and is then empty.</summary>
    public Setting Section(string key, params string[] known) =>
        (this[key] ?? Table(Source, KeyOf(key))).Allowing(known);

    /// <summary>Refuses any key but the known ones, if some are given.</summary>
    public Setting Allowing(params string[] known)
    {
        foreach ((string key, Setting entry) in Entries)
        {
            if (known.Length > 0 && !known.Contains(key))
                throw entry.Error($"unknown key. {Suggest(key, known)}");
        }
        return this;
    }

    /// <summary>One of an enumeration's names, written in lower case with hyphens.</summary>
    public T Choice<T>() where T : struct, Enum
    {
        T[] values = Enum.GetValues<T>();
        return values[IndexAmong(Array.ConvertAll(values, Spell))];
    }

    public int IndexAmong(string[] names) => Array.IndexOf(names, Text) is >= 0 and int index
        ? index
        : throw Error($"there is no \"{Text}\". {Suggest(Text, names)}");

    /// <summary>As a case writes it: SlipWall is slip-wall.</summary>
    public static string Spell<T>(T value) where T : struct, Enum =>
        string.Concat(value.ToString().Select((c, i) => i > 0 && char.IsUpper(c) ? $"-{c}" : $"{c}"))
            .ToLowerInvariant();

    public static string Suggest(string word, string[] known) =>
        (Spelling.Nearest(word, known) is { } nearest ? $"Did you mean \"{nearest}\"? " : "")
        + (known.Length == 0 ? "None is defined." : $"Known here: {string.Join(", ", known)}.");
}
