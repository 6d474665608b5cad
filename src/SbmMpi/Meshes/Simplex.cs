namespace SbmMpi.Meshes;

/// <summary>The geometry of one triangle or tetrahedron. In 2D, <see cref="D"/> repeats <see cref="C"/>.</summary>
internal readonly record struct Simplex(int Dimension, Point A, Point B, Point C, Point D)
{
    /// <summary>The determinant of the edges from the first vertex, whose sign is the orientation.</summary>
    public double Determinant => Dimension == 2 ? (B - A).Cross(C - A).Z : (B - A).Cross(C - A).Dot(D - A);

    public double Volume => Math.Abs(Determinant) / (Dimension == 2 ? 2 : 6);

    public Point Center => Dimension == 2 ? (A + B + C) / 3 : (A + B + C + D) / 4;

    /// <summary>The diameter of the inscribed circle or sphere.</summary>
    public double Size => 2 * Dimension * Volume / Surface;

    public double LongestEdge => Math.Max(
        Math.Max(Math.Max((B - A).Length, (C - A).Length), (C - B).Length),
        Math.Max(Math.Max((D - A).Length, (D - B).Length), (D - C).Length));

    /// <summary>Whether the cell is flat, to within the round-off of its size and of its coordinates.</summary>
    public bool IsDegenerate
    {
        get
        {
            double edge = LongestEdge;
            double thickness = 1e-13 * edge + 1e-15 * A.Length;
            return !(Math.Abs(Determinant) > thickness * (Dimension == 2 ? edge : edge * edge));
        }
    }

    private double Surface => Dimension == 2
        ? (B - A).Length + (C - B).Length + (A - C).Length
        : Area(A, B, C) + Area(A, B, D) + Area(A, C, D) + Area(B, C, D);

    private static double Area(Point a, Point b, Point c) => (b - a).Cross(c - a).Length / 2;
}
