namespace SbmMpi.Cli.Plots;

/// <summary>One of the solver's tables of numbers, read back. An empty entry is NaN.</summary>
internal sealed class Table
{
    private readonly string _path;
    private readonly double[][] _rows;

    public Table(string path)
    {
        // The last piece is empty, or a row that is still being written.
        string[] lines = TextFile.Read(path, "table").Split('\n')[..^1];
        (_path, Columns) = (path, lines.FirstOrDefault()?.Split(',') ?? []);
        _rows = [.. lines.Skip(1).Select((line, row) => Parse(line, row + 2))];
    }

    public string[] Columns { get; }

    public bool IsEmpty => _rows.Length == 0;

    public double[] this[string column] => Array.IndexOf(Columns, column) is >= 0 and int index
        ? Array.ConvertAll(_rows, row => row[index])
        : throw new InputException($"{_path}: it has no column \"{column}\".");

    private double[] Parse(string line, int number)
    {
        InputException Damaged() => new($"{_path}:{number}: this is not a row of {Columns.Length} numbers.");

        double[] row = Array.ConvertAll(line.Split(','), entry =>
            entry == "" ? double.NaN : double.TryParse(entry, out double value) ? value : throw Damaged());
        return row.Length == Columns.Length ? row : throw Damaged();
    }
}
