using System.Text.RegularExpressions;

namespace SbmMpi.Shapes;

/// <summary>Picks the surface out of a file of several titled tables, such as an aerofoil plotter writes.</summary>
internal static partial class TableSections
{
    /// <summary>
    /// Leaves out camber and chord lines, and joins the tables of the surface's sides. Any other title stays, to be
    /// refused where it stands among the points.
    /// </summary>
    public static List<TableRow> Surface(List<TableRow> rows)
    {
        List<TableRow> kept = [];
        for (int i = 0; i < rows.Count; i++)
        {
            string title = rows[i].Numbers == 0 ? string.Join(' ', rows[i].Fields) : "";
            if (ConstructionLine().IsMatch(title))
                i = LastRowOfTable(rows, i);
            else if (!Side().IsMatch(title))
                kept.Add(rows[i]);
        }

        // A thin plate may be given by its camber line alone.
        return kept.Exists(row => row.IsData) ? kept : rows;
    }

    /// <summary>A table is its title, perhaps a header, and the points up to the next line of words.</summary>
    private static int LastRowOfTable(List<TableRow> rows, int title)
    {
        int last = title;
        if (last + 2 < rows.Count && rows[last + 1].Numbers == 0 && rows[last + 2].IsData)
            last++;
        while (last + 1 < rows.Count && rows[last + 1].Numbers > 0)
            last++;
        return last;
    }

    [GeneratedRegex(@"^\W*(mean\W*)?(camber|chord|mean)\W*(line)?\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex ConstructionLine();

    [GeneratedRegex(
        @"^\W*(upper|lower|top|bottom|suction|pressure|a(ir|ero)foil)\W*(surface|side)?\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex Side();
}
