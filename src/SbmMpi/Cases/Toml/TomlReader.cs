using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace SbmMpi.Cases.Toml;

/// <summary>Turns TOML text, and assignments from the command line, into a tree of settings.</summary>
internal static class TomlReader
{
    public const string CommandLine = "--set";

    private const int DeepestNesting = 16;

    public static Setting Read(string path, string text)
    {
        DocumentSyntax document = Parse(text, path);
        if (document.HasErrors)
        {
            DiagnosticMessage first = document.Diagnostics.First(message =>
                message.Kind == DiagnosticMessageKind.Error);

            // Text pasted from a web page brings these, and they look like any other space.
            string problem = first.Message.Replace("\u00A0", "no-break space");
            throw new InputException($"{path}:{first.Span.Start.Line + 1}: this is not valid TOML: {problem}");
        }

        string Source(SyntaxNode node) => $"{path}:{node.Span.Start.Line + 1}";
        var root = Setting.Table(path, "");
        Fill(root, document.KeyValues, Source);
        foreach (TableSyntaxBase table in document.Tables)
        {
            if (table is TableArraySyntax)
                throw new InputException($"{Source(table)}: a case has no lists of tables. Write single brackets.");
            Fill(Descend(root, Parts(table.Name!), Source(table)), table.Items, Source);
        }
        return root;
    }

    /// <summary>Applies section.key=value, where the value is TOML or else a bare string.</summary>
    /// <returns>The section.</returns>
    public static string Assign(Setting root, string assignment)
    {
        string[] sides = assignment.Split('=', 2, StringSplitOptions.TrimEntries);
        string[] parts = Single($"{sides[0]} = 0") is { } keyed ? Parts(keyed.Key!) : sides[0].Split('.');
        if (sides.Length < 2 || parts.Contains(""))
            throw new InputException(
                $"{CommandLine} {assignment}: write it as section.key=value, such as scheme.degree=3.");

        Setting table = Descend(root, parts[..^1], CommandLine);
        string key = table.KeyOf(parts[^1]);
        table.Entries[parts[^1]] = Single($"value = {sides[1]}") is { Value: not DateTimeValueSyntax and { } value }
            ? Convert(value, key, _ => CommandLine)
            : new Setting(CommandLine, key, sides[1]);
        return parts[0];
    }

    private static DocumentSyntax Parse(string text, string source)
    {
        try
        {
            return SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = DeepestNesting }, source);
        }
        catch (TomlException)
        {
            throw TooDeep(source);
        }
    }

    private static InputException TooDeep(string source) =>
        new($"{source}: lists and tables are nested more than {DeepestNesting} deep. Check the brackets.");

    private static KeyValueSyntax? Single(string line) =>
        Parse(line, CommandLine) is { HasErrors: false, KeyValues.ChildrenCount: 1 } document
            ? document.KeyValues.First()
            : null;

    private static void Fill(Setting table, IEnumerable<KeyValueSyntax> entries, Func<SyntaxNode, string> source)
    {
        foreach (KeyValueSyntax entry in entries)
        {
            string[] parts = Parts(entry.Key!);
            Setting owner = Descend(table, parts[..^1], source(entry));
            owner.Entries[parts[^1]] = Convert(entry.Value!, owner.KeyOf(parts[^1]), source);
        }
    }

    private static Setting Convert(ValueSyntax value, string key, Func<SyntaxNode, string> source)
    {
        if (value is InlineTableSyntax inline)
        {
            var table = Setting.Table(source(value), key);
            Fill(table, inline.Items.Select(item => item.KeyValue!), source);
            return table;
        }
        return new Setting(source(value), key, value switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax integer => (double)integer.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax flag => flag.Value,
            ArraySyntax array => array.Items.Select((item, i) => Convert(item.Value!, $"{key}[{i}]", source)).ToList(),
            _ => value.ToString().Trim(),
        });
    }

    /// <summary>The table at a dotted path. Those that are missing on the way are made.</summary>
    private static Setting Descend(Setting table, string[] parts, string source)
    {
        if (parts.Length > DeepestNesting)
            throw TooDeep(source);
        foreach (string part in parts)
        {
            table.Entries.TryAdd(part, Setting.Table(source, table.KeyOf(part)));
            table = table.Entries[part];
        }
        return table;
    }

    private static string[] Parts(KeySyntax key) => [.. key.DotKeys.Select(item => item.Key).Prepend(key.Key)
        .Select(part => (part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value) ?? "")];
}
