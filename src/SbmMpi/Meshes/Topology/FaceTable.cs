namespace SbmMpi.Meshes.Topology;

/// <summary>Finds a grid's faces by their nodes. Faces are filed under their lowest node.</summary>
internal sealed class FaceTable(Grid grid)
{
    private readonly Buckets _byLowestNode = new(grid.Cells.Length, grid.Nodes.Length, face => grid.FaceNode(face, 0));

    /// <summary>A face with these nodes, given in ascending order, or -1.</summary>
    public int Find(ReadOnlySpan<int> corners)
    {
        foreach (int face in _byLowestNode[corners[0]])
        {
            if (grid.FaceNode(face, 1) == corners[1] && grid.FaceNode(face, grid.Dimension - 1) == corners[^1])
                return face;
        }
        return -1;
    }

    /// <summary>Fills the grid's links: faces with the same nodes to each other, and the rest to boundary 0.</summary>
    /// <returns>Three faces that have the same nodes, if there are any; linking stops there.</returns>
    public int[]? LinkCells()
    {
        // Within a bucket, unlike faces that share their second node form a chain, which starts at heads[that node].
        int[] heads = new int[grid.Nodes.Length];
        int[] next = new int[_byLowestNode.Largest];
        int[] lastNodes = new int[_byLowestNode.Largest];
        Array.Fill(heads, -1);
        for (int node = 0; node < heads.Length; node++)
        {
            if (LinkBucket(_byLowestNode[node], heads, next, lastNodes) is { } crowded)
                return crowded;
        }
        return null;
    }

    private int[]? LinkBucket(ReadOnlySpan<int> faces, int[] heads, int[] next, int[] lastNodes)
    {
        FaceLink[] links = grid.Links;
        for (int i = 0; i < faces.Length; i++)
        {
            int face = faces[i];
            int second = grid.FaceNode(face, 1);
            int last = grid.FaceNode(face, grid.Dimension - 1);
            int match = heads[second];
            while (match >= 0 && lastNodes[match] != last)
                match = next[match];
            if (match < 0)
            {
                lastNodes[i] = last;
                next[i] = heads[second];
                heads[second] = i;
                links[face] = FaceLink.ToBoundary(0);
                continue;
            }
            int twin = faces[match];
            if (links[twin].Kind == FaceKind.Interior)
                return [twin, grid.Twin(twin), face];
            links[face] = FaceLink.ToFace(twin, grid.CellCorners);
            links[twin] = FaceLink.ToFace(face, grid.CellCorners);
        }
        foreach (int face in faces)
            heads[grid.FaceNode(face, 1)] = -1;
        return null;
    }
}
