using SbmMpi.Meshes;
using SbmMpi.Shapes;

namespace SbmMpi.Discretization;

/// <summary>
/// A length that discounts the direction in which the nearest of some faces hardly curves. Splitting an edge along a
/// wing's span brings no face nearer its shape, and would multiply the cells of the repair for nothing.
/// </summary>
internal sealed class CurvatureMetric
{
    // An edge along a straight direction still counts with the root of this share of its length.
    private const double LeastCurvatureRatio = 1e-4;

    private readonly BoxTree _faces;

    // By face: the direction of least curvature, with the length √(1 − least curvature / largest).
    private readonly Point[] _discounts;

    public CurvatureMetric(Mesh mesh, int[] faces, Boundary[] boundaries)
    {
        Point[] centers = Array.ConvertAll(faces, face => mesh.Facet(face).Center);
        _faces = new BoxTree(
            Array.ConvertAll(centers, center => Bounds.Of(center)), (face, point) => (centers[face] - point).Length);
        _discounts = Array.ConvertAll(faces, face =>
            mesh.Dimension == 2 ? default : Discount(mesh.Facet(face), boundaries[mesh.Links[face].Index].Shape!));
    }

    public double Length(Point from, Point to)
    {
        Point edge = to - from;
        double discounted = edge.Dot(_discounts[_faces.Nearest((from + to) / 2).Item]);
        return Math.Sqrt(edge.Dot(edge) - discounted * discounted);
    }

    private static Point Discount(Facet facet, IShape shape)
    {
        SurfacePoint[] samples = Array.ConvertAll(
            facet.Corners(), corner => shape.Project(corner + (facet.Center - corner) / 4, facet));
        Point first = samples[1].Position - samples[0].Position;
        Point second = samples[2].Position - samples[0].Position;
        Point area = first.Cross(second);
        (Point u, Point v) = Geometry.Tangents(area.Unit);

        // The change of the true normal along a tangent, interpolated between the samples.
        Point Turn(Point tangent) =>
            (tangent.Cross(second).Dot(area) * (samples[1].Normal - samples[0].Normal)
                + first.Cross(tangent).Dot(area) * (samples[2].Normal - samples[0].Normal)) / area.Dot(area);

        // The eigenvalues of the matrix [uu uv; uv vv] are the squares of the principal curvatures.
        double uu = Turn(u).Dot(Turn(u));
        double uv = Turn(u).Dot(Turn(v));
        double vv = Turn(v).Dot(Turn(v));
        double spread = double.Hypot(uu - vv, 2 * uv);
        bool isCurved = Math.Sqrt(uu + vv) * facet.Size > 1e-6;
        if (!isCurved)
            return default;
        double ratio = Math.Sqrt(Math.Max(0, uu + vv - spread) / (uu + vv + spread));
        double angle = Math.Atan2(2 * uv, uu - vv) / 2;
        return Math.Sqrt(1 - Math.Max(ratio, LeastCurvatureRatio)) * (Math.Cos(angle) * v - Math.Sin(angle) * u);
    }
}
