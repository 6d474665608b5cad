namespace SbmMpi.Meshes;

/// <summary>Moves the nodes of shaped boundaries onto their true shapes.</summary>
internal static class Snapping
{
    // Alternate projections gain cos² of the angle between two shapes in a round: enough down to about 15°.
    private const int MaxRounds = 500;

    public static Mesh Apply(Mesh mesh, Func<int, Func<Point, Facet, Point>?> snapOf)
    {
        var snaps = new Func<Point, Facet, Point>?[mesh.Boundaries.Length];
        for (int boundary = 0; boundary < snaps.Length; boundary++)
            snaps[boundary] = snapOf(boundary);
        if (Array.TrueForAll(snaps, snap => snap is null))
            return mesh;

        List<int> faces = [];
        for (int face = 0; face < mesh.Links.Length; face++)
        {
            if (mesh.Links[face].Kind == FaceKind.Boundary)
                faces.Add(face);
        }
        int corners = mesh.Dimension;
        var uses = new Buckets(
            faces.Count * corners, mesh.Nodes.Length, use => mesh.FaceNode(faces[use / corners], use % corners));

        Mesh snapped = mesh with { Nodes = (Point[])mesh.Nodes.Clone() };
        List<Shape> shapes = [];
        var planes = new Planes();
        for (int node = 0; node < mesh.Nodes.Length; node++)
        {
            shapes.Clear();
            planes.Clear();
            foreach (int use in uses[node])
            {
                int face = faces[use / corners], boundary = mesh.Links[face].Index;
                if (snaps[boundary] is not { } snap)
                    planes.Add(mesh.Facet(face).Normal);
                else if (!shapes.Exists(shape => shape.Boundary == boundary))
                    shapes.Add(new Shape(boundary, snap, mesh.Facet(face)));
            }
            if (shapes.Count > 0)
                snapped.Nodes[node] = Settle(mesh.Nodes[node], shapes, planes);
        }
        CheckCells(mesh, snapped);
        return snapped;
    }

    /// <summary>The planes come last, so a node stays in them even where they do not meet its shapes.</summary>
    private static Point Settle(Point start, List<Shape> shapes, Planes planes)
    {
        Point point = start;
        double tolerance = 1e-14 * shapes[0].Facet.Size + 1e-15 * start.Length;
        for (int round = 0; round < MaxRounds; round++)
        {
            Point before = point;
            foreach (Shape shape in shapes)
                point = shape.Snap(point, shape.Facet);
            if (planes.Count > 0)
                point = start + planes.Along(point - start);
            if (shapes.Count + planes.Count == 1 || !((point - before).Length > tolerance))
                break;
        }
        return point;
    }

    private static void CheckCells(Mesh mesh, Mesh snapped)
    {
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            Simplex before = mesh.Simplex(cell), after = snapped.Simplex(cell);
            if (after.IsDegenerate || after.Determinant > 0 != before.Determinant > 0)
            {
                throw new InputException(
                    $"{mesh.Source}: moving the refined boundary onto its shape turns the cell at "
                    + $"{before.Center.Describe(mesh.Dimension)} inside out. Check the shape, or make the mesh finer "
                    + "along the boundary there: its cells are thinner than the gap to the shape.");
            }
        }
    }

    private sealed record Shape(int Boundary, Func<Point, Facet, Point> Snap, Facet Facet);

    /// <summary>The planes of the unshaped faces around one node, kept as orthonormal normals.</summary>
    private sealed class Planes
    {
        private readonly Point[] _normals = new Point[3];

        public int Count { get; private set; }

        public void Clear() => Count = 0;

        public void Add(Point normal)
        {
            // Faces this nearly parallel are one plane, written with few digits.
            Point rest = Along(normal);
            if (rest.Length > 1e-3)
                _normals[Count++] = rest.Unit;
        }

        /// <summary>The part of a displacement that stays in every plane.</summary>
        public Point Along(Point displacement)
        {
            for (int i = 0; i < Count; i++)
                displacement -= displacement.Dot(_normals[i]) * _normals[i];
            return displacement;
        }
    }
}
