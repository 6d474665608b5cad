namespace SbmMpi.Meshes;

/// <summary>A box with its sides along the axes.</summary>
internal readonly record struct Bounds(Point Low, Point High)
{
    public Point Center => (Low + High) / 2;

    public Point Extent => High - Low;

    public double Diagonal => Extent.Length;

    /// <summary>The smallest that holds some points.</summary>
    public static Bounds Of(params ReadOnlySpan<Point> points)
    {
        var box = new Bounds(points[0], points[0]);
        foreach (Point point in points)
            box = box.Join(new Bounds(point, point));
        return box;
    }

    public Bounds Join(Bounds other) => new(-Max(-Low, -other.Low), Max(High, other.High));

    public double DistanceTo(Point point) => Max(Max(Low - point, point - High), default).Length;

    private static Point Max(Point a, Point b) => new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), Math.Max(a.Z, b.Z));
}
