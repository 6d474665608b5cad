namespace SbmMpi.Common;

/// <summary>A position or direction in space. In 2D, <see cref="Z"/> is zero.</summary>
internal readonly record struct Point(double X, double Y, double Z = 0)
{
    public double Length => Math.Sqrt(Dot(this));

    public Point Unit => this / Length;

    public double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Point operator -(Point a) => new(-a.X, -a.Y, -a.Z);

    public static Point operator *(double s, Point a) => new(s * a.X, s * a.Y, s * a.Z);

    public static Point operator /(Point a, double s) => new(a.X / s, a.Y / s, a.Z / s);

    public double Dot(Point b) => X * b.X + Y * b.Y + Z * b.Z;

    public Point Cross(Point b) => new(Y * b.Z - Z * b.Y, Z * b.X - X * b.Z, X * b.Y - Y * b.X);

    /// <summary>The coordinates as a message shows them.</summary>
    public string Describe(int dimension) => dimension == 2 ? $"({X:G6}, {Y:G6})" : $"({X:G6}, {Y:G6}, {Z:G6})";

    // A record's own ToString would print Unit, and its Unit, without end.
    public override string ToString() => $"({X}, {Y}, {Z})";
}
