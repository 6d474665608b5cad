namespace SbmMpi.Cli;

/// <summary>A table that is printed row by row, as its rows come in.</summary>
internal sealed class TextTable(Display display, string[] columns, bool csv = false)
{
    private const int NarrowestColumn = 9;

    private bool _hasHeader;

    public void Add(string[] row)
    {
        if (!_hasHeader)
            Print(columns);
        _hasHeader = true;
        Print(row);
    }

    private void Print(string[] cells) =>
        display.Say(csv ? string.Join(',', cells) : string.Join(' ', cells.Zip(columns, Padded)));

    private static string Padded(string cell, string column) =>
        cell.PadLeft(column == "rate" ? 5 : Math.Max(NarrowestColumn, column.Length));
}
