namespace SbmMpi.Output;

/// <summary>Lines of comma-separated values.</summary>
internal static class Csv
{
    /// <summary>Quotes names as RFC 4180 does, and keeps a spreadsheet from taking one for a formula.</summary>
    public static string Header(IEnumerable<string> names) => string.Join(',', names.Select(name =>
    {
        string text = name is ['=' or '+' or '-' or '@', ..] ? "'" + Names.Printable(name) : Names.Printable(name);
        return text.AsSpan().ContainsAny(",\";") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }));

    public static string Row(IEnumerable<double> values) => string.Join(',', values);
}
