using SbmMpi.Sampling;
using ScottPlot;
using SkiaSharp;
using Pixel = SbmMpi.Sampling.Pixel;

namespace SbmMpi.Cli.Plots;

/// <summary>What the user chose about the pictures of fields.</summary>
internal sealed record FieldStyle(bool ShowsMesh, bool ShowsLimited, (double Low, double High)? Range);

/// <summary>Filled contours of a snapshot's fields, at equal aspect, with one sample for each pixel.</summary>
internal sealed class FieldPainter
{
    // In pixels. The right and bottom margins depend on where the colour bar is.
    private const int Left = 84, Top = 44, LeastWidth = 640;

    private static readonly Color Ink = new(20, 20, 20), LimitedTint = new(235, 45, 45);

    private readonly SnapshotFile _snapshot;
    private readonly FieldStyle _style;
    private readonly Canvas _canvas;
    private readonly Raster _raster;
    private readonly Edge _barEdge;
    private readonly int _right, _bottom;

    public FieldPainter(SnapshotFile snapshot, Slice slice, Meshes.Bounds box, FieldStyle style, Canvas canvas)
    {
        _snapshot = snapshot;
        _style = style;
        _canvas = canvas;
        (int width, int height) = canvas.Size ?? (1000, 720);
        _barEdge = box.Extent.X > 3.5 * box.Extent.Y ? Edge.Bottom : Edge.Right;
        (_right, _bottom) = _barEdge == Edge.Bottom ? (40, 120) : (128, 58);

        // Moved a hair inwards, so that a plane along faces, or on the mesh's own side, still cuts cells.
        double hair = 1e-9 * snapshot.Bounds.Extent[slice.Axis];
        slice = slice with { Level = slice.Level + (slice.Level > snapshot.Bounds.Center[slice.Axis] ? -hair : hair) };
        _raster = new Raster(snapshot, Window.Fit(slice, box, width - Left - _right, height - Top - _bottom));
        if (!Array.Exists(_raster.Pixels, pixel => pixel.Cell >= 0))
            throw new InputException("No cell of the mesh is in view. Change --box or --slice.");
    }

    /// <param name="field">A value for each of the snapshot's nodes.</param>
    public Picture Paint(double[] field, string title, bool dropsSpikes)
    {
        double[] values = _raster.Sample(field);
        Bands bands = _style.Range is var (low, high) ? Bands.Between(low, high) : Bands.Covering(values, dropsSpikes);
        if (bands.Spikes is var (least, most))
            title += $", peaks {least:0.0e0} and {most:0.0e0}".Replace('-', '−');
        Window window = _raster.Window;
        Plot plot = _canvas.Start(title, window.Slice.AcrossName, window.Slice.UpName).Plot;
        var bitmap = new SKBitmap(window.Columns, window.Rows)
        {
            Pixels = [.. _raster.Pixels.Zip(values, (pixel, value) => ColorOf(pixel, value, bands).ToSKColor())],
        };
        var area = new CoordinateRect(window.Left, window.Right, window.Bottom, window.Top);
        plot.Add.ImageRect(new Image(bitmap), area).AntiAlias = false;
        plot.Axes.SetLimits(area);
        plot.HideGrid();

        // Without --size the picture shrinks to fit the window.
        (int width, int height) = _canvas.Size ?? (
            Math.Max(window.Columns + Left + _right, LeastWidth), window.Rows + Top + _bottom);
        int left = (width - window.Columns + Left - _right) / 2, top = (height - window.Rows + Top - _bottom) / 2;
        plot.Layout.Fixed(new PixelRect(left, left + window.Columns, top + window.Rows, top));
        ScottPlot.Panels.ColorBar bar = plot.Add.ColorBar(bands, _barEdge);
        int labels = _barEdge == Edge.Right ? window.Rows / 30 : window.Columns / 80;
        bar.Width = 18;
        bar.Axis.TickGenerator = bands.Labels(Math.Clamp(labels, 4, 11));
        bar.Axis.TickLabelStyle.FontSize = Canvas.FontSize - 1;
        return new Picture(plot, width, height);
    }

    private Color ColorOf(Pixel pixel, double value, Bands bands)
    {
        if (pixel.Cell < 0)
            return Colors.White;
        Color color = double.IsNaN(value) ? Colors.Gray : bands.ColorOf(value);
        if (_style.ShowsLimited && _snapshot.Limited[pixel.Cell] != 0)
            color = Mix(color, LimitedTint, 0.75);

        // Lines fade where cells are so small that they would hide the field.
        if (_style.ShowsMesh)
            color = Mix(color, Ink, (1 - Math.Abs(pixel.Depth) / 0.9) * Math.Clamp(pixel.CellWidth / 12, 0.3, 0.75));
        return Mix(color, Colors.White, -pixel.Depth);
    }

    /// <summary>In few steps, which keeps the file small.</summary>
    private static Color Mix(Color color, Color other, double share) =>
        share <= 0 ? color : color.MixedWith(other, Math.Round(4 * share) / 4);
}
