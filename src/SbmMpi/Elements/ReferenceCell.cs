namespace SbmMpi.Elements;

/// <summary>
/// The reference triangle or tetrahedron. Its centre is the origin, and it is placed so that changing the signs
/// of coordinates maps it onto itself. Face f lies opposite vertex f.
/// </summary>
/// <param name="Gradients">The gradient of each vertex's barycentric coordinate.</param>
/// <param name="Mirrors">The sign changes that keep the simplex. With the identity they form a group.</param>
internal sealed record ReferenceCell(Point[] Vertices, Point[] Gradients, Point[] Mirrors)
{
    private static readonly ReferenceCell Triangle = new(
        [new(-1, -1.0 / 3), new(1, -1.0 / 3), new(0, 2.0 / 3)],
        [new(-0.5, -0.5), new(0.5, -0.5), new(0, 1)],
        [new(-1, 1, 1)]);

    private static readonly ReferenceCell Tetrahedron = new(
        [new(1, 1, 1), new(1, -1, -1), new(-1, 1, -1), new(-1, -1, 1)],
        [new(0.25, 0.25, 0.25), new(0.25, -0.25, -0.25), new(-0.25, 0.25, -0.25), new(-0.25, -0.25, 0.25)],
        [new(1, -1, -1), new(-1, 1, -1), new(-1, -1, 1)]);

    public int Dimension => Vertices.Length - 1;

    public int Faces => Vertices.Length;

    public static ReferenceCell Of(int dimension) => dimension == 2 ? Triangle : Tetrahedron;

    public static Point Combine(ReadOnlySpan<Point> corners, ReadOnlySpan<double> barycentric)
    {
        Point sum = default;
        for (int i = 0; i < barycentric.Length; i++)
            sum += barycentric[i] * corners[i];
        return sum;
    }

    public Point At(ReadOnlySpan<double> barycentric) => Combine(Vertices, barycentric);

    public Point[] At(Quadrature rule) => Array.ConvertAll(rule.Points, point => At(point));

    /// <summary>The point with the given barycentric coordinates among a face's corners.</summary>
    public Point OnFace(int face, double[] barycentric) => At([.. barycentric[..face], 0, .. barycentric[face..]]);

    public double Barycentric(int vertex, Point point) => 1.0 / Faces + Gradients[vertex].Dot(point);

    /// <summary>The smallest barycentric coordinate: negative outside the simplex.</summary>
    public double Depth(Point point)
    {
        double depth = 1;
        for (int vertex = 0; vertex < Faces; vertex++)
            depth = Math.Min(depth, Barycentric(vertex, point));
        return depth;
    }
}
