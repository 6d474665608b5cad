namespace SbmMpi.Output;

/// <summary>One of the solver's CSV tables of numbers, read back. An empty entry is NaN.</summary>
internal sealed class Table
{
    private readonly string _path;

    /// <param name="textColumns">The columns that hold names instead of numbers.</param>
    public Table(string path, params string[] textColumns)
    {
        // The last piece is empty, or a row that is still being written.
        string[] lines = TextFile.Read(path, "table").Split('\n')[..^1];
        _path = path;
        Columns = lines.FirstOrDefault()?.Split(',') ?? [];
        Rows = [.. lines.Skip(1).Select((line, row) => Parse(line.Split(','), row + 2, textColumns))];
    }

    public string[] Columns { get; }

    public Row[] Rows { get; }

    public bool IsEmpty => Rows.Length == 0;

    public double[] this[string column]
    {
        get
        {
            int index = IndexOf(column);
            return Array.ConvertAll(Rows, row => row.Numbers[index]);
        }
    }

    private int IndexOf(string column) => Array.IndexOf(Columns, column) is >= 0 and int index
        ? index
        : throw new InputException($"{_path}: it has no column \"{column}\".");

    private Row Parse(string[] entries, int line, string[] textColumns)
    {
        InputException Damaged() => new($"{_path}:{line}: this is not a row of {Columns.Length} numbers.");

        double Number(string entry, string column) =>
            entry == "" || textColumns.Contains(column) ? double.NaN
            : double.TryParse(entry, out double value) ? value
            : throw Damaged();

        return entries.Length == Columns.Length
            ? new Row(this, entries, [.. entries.Zip(Columns, Number)])
            : throw Damaged();
    }

    internal sealed record Row(Table Table, string[] Entries, double[] Numbers)
    {
        public double this[string column] => Numbers[Table.IndexOf(column)];

        public string Text(string column) => Entries[Table.IndexOf(column)];
    }
}
