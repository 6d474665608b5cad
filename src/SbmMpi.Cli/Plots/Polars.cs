using SbmMpi.Output;
using ScottPlot;

namespace SbmMpi.Cli.Plots;

/// <summary>The charts of a sweep's table. Each is null where no point has forces.</summary>
internal static class Polars
{
    public static (string Name, Picture? Picture)[] Of(string path, Canvas canvas)
    {
        string key = TextFile.Read(path, "table").Split(',')[0];
        var table = new Table(path, key, "status");
        return [("polar", Polar(table, canvas)), ("sweep", Coefficients(table, key, canvas))];
    }

    private static Picture? Polar(Table table, Canvas canvas)
    {
        Picture picture = canvas.Start("Polar", "Cd", "Cl");
        Coordinates[] points = Charts.Finite(table["cd"], table["cl"]);
        Charts.Line(picture.Plot, points);
        return points.Length == 0 ? null : picture;
    }

    private static Picture? Coefficients(Table table, string key, Canvas canvas)
    {
        double[] values =
            [.. table.Rows.Select(row => double.TryParse(row.Text(key), out double value) ? value : double.NaN)];
        Picture picture = canvas.Start("Force coefficients", key, "coefficient");
        foreach (string column in (string[])["cl", "cd", "cm"])
            Charts.Line(picture.Plot, Charts.Finite(values, table[column])).LegendText = $"C{column[1]}";
        picture.Plot.ShowLegend(Edge.Bottom);
        return Charts.Finite(values, table["cl"]).Length == 0 ? null : picture;
    }
}
