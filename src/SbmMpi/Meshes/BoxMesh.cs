namespace SbmMpi.Meshes;

/// <summary>The unit square or cube, each small box of it cut into 2 triangles or 6 tetrahedra.</summary>
internal static class BoxMesh
{
    private static readonly string[] Sides = ["left", "right", "bottom", "top", "back", "front"];

    public static Mesh Create(int dimension, int cellsPerSide)
    {
        // Kuhn's triangulation: one simplex for each order in which a path across the box can take the axes.
        int[][] paths = FaceLink.Permutations(dimension);
        double cellCount = paths.Length * Math.Pow(cellsPerSide, dimension);
        if (cellsPerSide < 1 || cellCount > Mesh.MaxCells)
            throw new InputException($"A box cannot have {cellsPerSide} cells a side: 1 to {Mesh.MaxCells:N0} in all.");

        int row = cellsPerSide + 1;
        int[] strides = [1, row, row * row];
        var nodes = new Point[strides[dimension - 1] * row];
        List<int> cells = new((int)cellCount * (dimension + 1));
        for (int node = 0; node < nodes.Length; node++)
        {
            (int i, int j, int k) = (node % row, node / row % row, node / row / row);
            nodes[node] = new Point(i, j, k) / cellsPerSide;
            if (i == cellsPerSide || j == cellsPerSide || k == cellsPerSide)
                continue;
            foreach (int[] path in paths)
            {
                cells.Add(node);
                foreach (int axis in path)
                    cells.Add(cells[^1] + strides[axis]);
            }
        }

        Mesh mesh = Mesh.Empty(dimension, Sides[..(2 * dimension)], "the unit box").WithCells(nodes, [.. cells]);
        foreach (int face in mesh.FacesOn(0))
        {
            Point normal = mesh.Facet(face).Normal;
            int axis = normal.X != 0 ? 0 : normal.Y != 0 ? 1 : 2;
            mesh.Links[face] = FaceLink.ToBoundary(2 * axis + (normal[axis] > 0 ? 1 : 0));
        }
        return mesh;
    }
}
