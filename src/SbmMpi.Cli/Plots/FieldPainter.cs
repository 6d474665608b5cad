using SbmMpi.Sampling;
using ScottPlot;
using Pixel = SbmMpi.Sampling.Pixel;

namespace SbmMpi.Cli.Plots;

/// <summary>What the user chose about the pictures of fields.</summary>
internal sealed record FieldStyle(bool ShowsMesh, bool ShowsLimited, (double Low, double High)? Range)
{
    public Bands BandsOf(double[] values, bool dropsSpikes) =>
        Range is var (low, high) ? Bands.Between(low, high) : Bands.Covering(values, dropsSpikes);
}

/// <summary>Filled contours of a snapshot's fields, at equal aspect, with one sample for each pixel.</summary>
internal sealed class FieldPainter
{
    private static readonly Color Ink = new(20, 20, 20), LimitedTint = new(235, 45, 45);

    private readonly SnapshotFile _snapshot;
    private readonly FieldStyle _style;
    private readonly ColorMap _map;
    private readonly Raster _raster;

    public FieldPainter(SnapshotFile snapshot, Slice slice, Meshes.Bounds box, FieldStyle style, Canvas canvas)
    {
        _snapshot = snapshot;
        _style = style;

        // Moved a hair inwards, so that a plane along faces, or on the mesh's own side, still cuts cells.
        double hair = 1e-9 * snapshot.Bounds.Extent[slice.Axis];
        slice = slice with { Level = slice.Level + (slice.Level > snapshot.Bounds.Center[slice.Axis] ? -hair : hair) };
        _map = new ColorMap(slice, box, canvas);
        _raster = new Raster(snapshot, _map.Window);
        if (!Array.Exists(_raster.Pixels, pixel => pixel.Cell >= 0))
            throw new InputException("No cell of the mesh is in view. Change --box or --slice.");
    }

    /// <param name="field">A value for each of the snapshot's nodes.</param>
    public Picture Paint(double[] field, string title, bool dropsSpikes)
    {
        double[] values = _raster.Sample(field);
        Bands bands = _style.BandsOf(values, dropsSpikes);
        if (bands.Spikes is var (least, most))
            title += $", peaks {least:0.0e0} and {most:0.0e0}".Replace('-', '−');
        return _map.Draw(_raster.Pixels.Zip(values, (pixel, value) => ColorOf(pixel, value, bands)), bands, title);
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
