using SbmMpi.Meshes;

namespace SbmMpi.Shapes;

/// <summary>Small pieces of vector geometry that the shapes share.</summary>
internal static class Geometry
{
    /// <summary>The gap between 1 and the next double.</summary>
    public const double Epsilon = 1.0 / (1L << 52);

    /// <summary>The angle between two directions of any length, accurate near 0 and π too.</summary>
    public static double Angle(Point a, Point b) => Math.Atan2(a.Cross(b).Length, a.Dot(b));

    /// <summary>Two unit vectors that make a right-handed frame with a unit normal; in 2D the second is ±z.</summary>
    public static (Point U, Point V) Tangents(Point normal)
    {
        Point u = Math.Abs(normal.Z) < 0.9 ? new Point(-normal.Y, normal.X) : new Point(0, -normal.Z, normal.Y);
        return (u.Unit, normal.Cross(u.Unit));
    }

    /// <summary>How far along the segment, from 0 to 1, its closest point to <paramref name="point"/> lies.</summary>
    public static double FractionAlong(Point point, Point a, Point b) =>
        a == b ? 0 : Math.Clamp((point - a).Dot(b - a) / (b - a).Dot(b - a), 0, 1);

    public static double DistanceToSegment(Point point, Point a, Point b) =>
        (point - a - FractionAlong(point, a, b) * (b - a)).Length;

    /// <summary>Solves [uu uv; uv vv] x = (u, v), if that matrix is safely positive definite.</summary>
    public static (double U, double V)? SolvePositive(double uu, double uv, double vv, double u, double v)
    {
        double determinant = uu * vv - uv * uv;
        return uu > 0 && determinant > 1e-12 * uu * vv && double.IsFinite(determinant)
            ? ((vv * u - uv * v) / determinant, (uu * v - uv * u) / determinant)
            : null;
    }

    public static Point[] Corners(this in Facet facet) =>
        facet.B == facet.C ? [facet.A, facet.B] : [facet.A, facet.B, facet.C];

    /// <summary>The same point, with its normal turned to the side that the facet's is on.</summary>
    public static SurfacePoint Facing(this SurfacePoint point, in Facet facet) =>
        point.Normal.Dot(facet.Normal) < 0 ? point with { Normal = -point.Normal } : point;

    public static InputException NoProjection(Point point, in Facet facet, string reason) =>
        new($"the shape has no closest point to {point.Describe(facet.Corners().Length)}: {reason}.");
}
