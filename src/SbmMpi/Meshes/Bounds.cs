namespace SbmMpi.Meshes;

/// <summary>The smallest box along the axes that holds some points.</summary>
internal readonly record struct Bounds(Point Low, Point High)
{
    public Point Center => (Low + High) / 2;

    public Point Extent => High - Low;

    public static Bounds Of(Point[] points)
    {
        Point low = points[0], high = low;
        foreach (Point point in points)
        {
            low = new Point(Math.Min(low.X, point.X), Math.Min(low.Y, point.Y), Math.Min(low.Z, point.Z));
            high = new Point(Math.Max(high.X, point.X), Math.Max(high.Y, point.Y), Math.Max(high.Z, point.Z));
        }
        return new Bounds(low, high);
    }
}
