using MathNet.Numerics.Statistics;

namespace SbmMpi.Shapes.Fitting;

/// <summary>Local coordinates of order one over a stencil: two along the surface, and the last across it.</summary>
/// <param name="U">The gradient of the first coordinate, and likewise the others.</param>
internal sealed record Frame(Point Origin, Point U, Point V, Point W)
{
    /// <summary>Faces stretched by less than this are taken as they are.</summary>
    private const double ToleratedStretch = 2;

    public static Frame Around(Point origin, Point normal, Point[] nodes)
    {
        var (u, v) = Geometry.Tangents(normal);
        double radius = nodes.Max(node => (node - origin).Length);
        return new Frame(origin, u / radius, v / radius, normal / radius);
    }

    public Point Local(Point point) => new((point - Origin).Dot(U), (point - Origin).Dot(V), (point - Origin).Dot(W));

    /// <summary>The gradient in space of a function with the given gradient in these coordinates.</summary>
    public Point Gradient(Point local) => local.X * U + local.Y * V + local.Z * W;

    /// <summary>Shortens the direction in which the mesh's edges are long, so that its faces look regular.</summary>
    public Frame Isotropic(IEnumerable<Point> edges, Point[] nodes)
    {
        // The edges' second moments. Their eigenvalues are mean ± spread.
        double uu = 0, uv = 0, vv = 0;
        foreach (Point edge in edges)
        {
            double a = edge.Dot(U), b = edge.Dot(V);
            uu += a * a;
            uv += a * b;
            vv += b * b;
        }
        double mean = (uu + vv) / 2, spread = double.Hypot((uu - vv) / 2, uv);
        double stretch = Math.Sqrt((mean + spread) / Math.Max(mean - spread, Geometry.Epsilon * mean));
        if (stretch <= ToleratedStretch)
            return this;

        var (sin, cos) = Math.SinCos(Math.Atan2(2 * uv, uu - vv) / 2);
        Point lengthwise = ToleratedStretch / stretch * (cos * U + sin * V), crosswise = cos * V - sin * U;
        Point[] local = Array.ConvertAll(nodes, (this with { U = lengthwise, V = crosswise }).Local);
        double radius = local.Max(node => double.Hypot(node.X, node.Y));

        // Heights keep their proportion to the direction in which the surface curves, be it the long or the short.
        double CurvingAlong(int axis) => Math.Abs(Correlation.Pearson(
            local.Select(node => node[axis] * node[axis]), local.Select(node => node.Z)));
        double heightScale = CurvingAlong(0) > CurvingAlong(1) ? ToleratedStretch / stretch : 1;
        return new Frame(Origin, lengthwise / radius, crosswise / radius, heightScale / radius * W);
    }
}
