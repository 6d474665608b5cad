namespace SbmMpi.Meshes;

/// <summary>A high-order boundary element.</summary>
/// <param name="Corners">Its corners, in the file's order.</param>
/// <param name="Nodes">
/// Its further nodes, in Gmsh's order: along each edge in turn, then the inner ones as a triangle of three orders less.
/// </param>
internal sealed record CurvedFace(int[] Corners, int Order, Point[] Nodes)
{
    /// <summary>The further nodes as they are listed once the last two corners are swapped.</summary>
    public Point[] MirroredNodes()
    {
        Point[] mirrored = [.. Nodes];
        Span<Point> rest = mirrored;
        for (int order = Order; ; order -= 3)
        {
            int onEdges = Corners.Length == 2 ? rest.Length : 3 * (order - 1);
            rest[..onEdges].Reverse();
            rest = rest[onEdges..];
            if (rest.Length < 3)
                return mirrored;
            (rest[1], rest[2]) = (rest[2], rest[1]);
            rest = rest[3..];
        }
    }
}
