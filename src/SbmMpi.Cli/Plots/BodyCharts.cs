using SbmMpi.Sampling;
using ScottPlot;

namespace SbmMpi.Cli.Plots;

/// <summary>Pictures of the pressure on a 3D wall, which is taken for a wing with its chord along x.</summary>
internal sealed class BodyCharts(WallFaces wall, string name, Canvas canvas)
{
    private string Quantity => wall.Quantity == "cp" ? "Cp" : "Pressure";

    /// <summary>The wall from above; null where it shows nothing to that side.</summary>
    public Picture? FromAbove(FieldStyle style)
    {
        var slice = new Slice(wall.BroadAxis, 0);
        Point margin = 0.03 * wall.Bounds.Diagonal * new Point(1, 1);
        var box = new Meshes.Bounds(slice.View(wall.Bounds.Low) - margin, slice.View(wall.Bounds.High) + margin);
        var map = new ColorMap(slice, box, canvas);
        double[] values = wall.Paint(map.Window);
        if (Array.TrueForAll(values, double.IsNaN))
            return null;
        Bands bands = style.BandsOf(values, dropsSpikes: false);
        return map.Draw(
            values.Select(value => double.IsNaN(value) ? Colors.White : bands.ColorOf(value)),
            bands,
            $"{Quantity} on {name}, from +{"xyz"[slice.Axis]}");
    }

    /// <param name="stations">Shares of the wall's extent along its span.</param>
    public Picture Sections(double[] stations)
    {
        int span = 3 - wall.BroadAxis;
        Picture picture = canvas.Start($"{Quantity} on sections of {name}", "x / chord", Quantity);
        foreach (double station in stations)
        {
            double level = wall.Bounds.Low[span] + Math.Clamp(station, 1e-6, 1 - 1e-6) * wall.Bounds.Extent[span];
            (Point Position, double Value)[] cut = [.. wall.Cut(new Slice(span, level))];
            if (cut.Length == 0)
                continue;
            double nose = cut.Min(point => point.Position.X);
            double chord = cut.Max(point => point.Position.X) - nose;
            ScottPlot.Plottables.Scatter points = picture.Plot.Add.ScatterPoints(Charts.Finite(
                cut.Select(point => (point.Position.X - nose) / chord), cut.Select(point => point.Value)));
            points.MarkerSize = 4;
            points.LegendText = $"{100 * station:G3}% ({"xyz"[span]} = {level:G4})";
        }
        picture.Plot.ShowLegend(Edge.Bottom);
        picture.Plot.Axes.AutoScale(invertY: wall.Quantity == "cp");
        return picture;
    }
}
