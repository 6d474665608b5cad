namespace SbmMpi.Meshes.Refining;

/// <summary>Uniform refinement: a triangle into 4, a tetrahedron into 8 along its shortest inner diagonal.</summary>
internal static class Refinement
{
    // A point of a parent is named by the bits of the vertices that it lies between: AB is the middle of edge AB.
    private const int A = 1, B = 2, C = 4, D = 8;
    private const int AB = A | B, AC = A | C, AD = A | D, BC = B | C, BD = B | D, CD = C | D, All = AB | CD;

    private static readonly int[] Triangles = [A, AB, AC, B, AB, BC, C, AC, BC, AB, AC, BC];
    private static readonly int[] Tips = [A, AB, AC, AD, B, AB, BC, BD, C, AC, BC, CD, D, AD, BD, CD];

    // Diagonal i runs from DiagonalEnds[i] to the middle of the opposite edge, and gives Tetrahedra[i].
    private static readonly int[] DiagonalEnds = [AB, AC, AD];
    private static readonly int[][] Tetrahedra =
    [
        [.. Tips, AB, CD, AC, AD, AB, CD, AD, BD, AB, CD, BD, BC, AB, CD, BC, AC],
        [.. Tips, AC, BD, AB, AD, AC, BD, AD, CD, AC, BD, CD, BC, AC, BD, BC, AB],
        [.. Tips, AD, BC, AB, AC, AD, BC, AC, CD, AD, BC, CD, BD, AD, BC, BD, AB],
    ];

    /// <summary>One level of refinement. Child k of a cell has the id parent * 2^d + k.</summary>
    /// <param name="mesh">A mesh whose periodic sides have not yet been joined.</param>
    public static Mesh Split(Mesh mesh) => Split(mesh, new EdgeTable(mesh));

    /// <inheritdoc cref="Split(Mesh)"/>
    public static Mesh Split(Mesh mesh, EdgeTable edges)
    {
        CheckCount(mesh, levels: 1);
        Point[] nodes = edges.WithMidpoints(mesh.Nodes);
        int[] cells = new int[mesh.Cells.Length << mesh.Dimension];
        int[] points = new int[All];
        for (int parent = 0; parent < mesh.CellCount; parent++)
        {
            FindPoints(mesh, edges, parent, points);
            int[] children = mesh.Dimension == 2 ? Triangles : Tetrahedra[ShortestDiagonal(nodes, points)];
            for (int corner = 0; corner < children.Length; corner++)
                cells[parent * children.Length + corner] = points[children[corner]];
        }
        for (int first = 0; first < cells.Length; first += mesh.CellCorners)
            Grid.SortCorners(cells.AsSpan(first, mesh.CellCorners));

        Mesh fine = mesh.WithCells(nodes, cells);
        InheritBoundaries(mesh, edges, fine);
        return fine;
    }

    /// <summary>Refuses at once a number of levels that would give more cells than can be numbered.</summary>
    public static void CheckCount(Mesh mesh, int levels)
    {
        double count = mesh.CellCount * Math.Pow(2, (double)mesh.Dimension * levels);
        if (count > Mesh.MaxCells)
        {
            throw new InputException(
                $"{mesh.Source}: refining would give {count:G3} cells, and the limit is {Mesh.MaxCells:N0}. "
                + "Lower mesh.refine.");
        }
    }

    private static void FindPoints(Mesh mesh, EdgeTable edges, int parent, int[] points)
    {
        ReadOnlySpan<int> corners = mesh.Cells.AsSpan(parent * mesh.CellCorners, mesh.CellCorners);
        for (int i = 0; i < corners.Length; i++)
        {
            points[1 << i] = corners[i];
            for (int j = i + 1; j < corners.Length; j++)
                points[(1 << i) | (1 << j)] = mesh.Nodes.Length + edges.Find(corners[i], corners[j]);
        }
    }

    private static int ShortestDiagonal(Point[] nodes, int[] points)
    {
        int best = 0;
        double shortest = double.PositiveInfinity;
        for (int i = 0; i < DiagonalEnds.Length; i++)
        {
            // Equal diagonals are common, and round-off must not choose between them.
            double length = (nodes[points[DiagonalEnds[i]]] - nodes[points[All ^ DiagonalEnds[i]]]).Length;
            if (length < shortest * (1 - 1e-7))
                (best, shortest) = (i, length);
        }
        return best;
    }

    /// <summary>A child's outer face lies in the parent's face opposite the vertex that it does not touch.</summary>
    private static void InheritBoundaries(Mesh mesh, EdgeTable edges, Mesh fine)
    {
        int[] points = new int[All];
        Array.Fill(points, -1);
        foreach (int face in fine.FacesOn(0))
        {
            int parent = (face / fine.CellCorners) >> mesh.Dimension;
            int touched = 0;
            FindPoints(mesh, edges, parent, points);
            for (int corner = 0; corner < mesh.Dimension; corner++)
                touched |= Array.IndexOf(points, fine.FaceNode(face, corner));
            fine.Links[face] = mesh.Links[parent * mesh.CellCorners + int.TrailingZeroCount(~touched)];
            if (fine.Links[face].Kind == FaceKind.Interior)
                throw new InvalidOperationException("A mesh must be refined before its periodic sides are joined.");
        }
    }
}
