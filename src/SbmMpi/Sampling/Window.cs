namespace SbmMpi.Sampling;

/// <summary>A plane across one axis. That of a 2D mesh is across z.</summary>
internal readonly record struct Slice(int Axis, double Level)
{
    /// <summary>Of the axis that runs to the right in a picture.</summary>
    public string AcrossName => $"{"xyz"[Across]}";

    public string UpName => $"{"xyz"[Up]}";

    private int Across => Axis == 0 ? 1 : 0;

    private int Up => Axis == 2 ? 1 : 2;

    /// <summary>A point as the picture sees it: across, up, and its distance from the plane.</summary>
    public Point View(Point point) => new(point[Across], point[Up], point[Axis] - Level);
}

/// <summary>A rectangle of a slice, cut into square pixels. Row 0 is at the top.</summary>
internal sealed record Window(Slice Slice, double Left, double Top, double PixelSize, int Columns, int Rows)
{
    public double Right => Left + Columns * PixelSize;

    public double Bottom => Top - Rows * PixelSize;

    /// <summary>The most pixels, of those allowed, that cover a box of the slice.</summary>
    public static Window Fit(Slice slice, Meshes.Bounds box, int columns, int rows)
    {
        // A little over, so that round-off does not push the ticks at the box's own sides out of view.
        double size = (1 + 1e-6) * Math.Max(box.Extent.X / columns, box.Extent.Y / rows);
        double over = 1e-5 * size;
        int Count(double length) => Math.Max(1, (int)Math.Ceiling(length / size));
        return new Window(slice, box.Low.X - over, box.High.Y + over, size, Count(box.Extent.X), Count(box.Extent.Y));
    }

    /// <summary>A position in units of pixels, which have their centres at whole numbers and at z = 0.</summary>
    public Point ToPixels(Point position)
    {
        (double across, double up, double off) = Slice.View(position);
        return new Point(across - Left, Top - up, off) / PixelSize - new Point(0.5, 0.5);
    }
}
