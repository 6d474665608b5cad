namespace SbmMpi.Elements;

/// <summary>The evenly spaced points of a simplex, as whole barycentric coordinates that sum to the order.</summary>
internal static class Lattice
{
    private static readonly int[][] Edges = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
    private static readonly int[][] Faces = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];

    /// <summary>
    /// In the order of VTK's Lagrange cells: corners, edges, faces, and then the inside in the same way.
    /// </summary>
    public static List<int[]> Points(int dimension, int order)
    {
        int corners = dimension + 1;
        if (order <= 0)
            return order == 0 ? [new int[corners]] : [];

        var points = new List<int[]>();
        void Add(int[] at, int[] values)
        {
            points.Add(new int[corners]);
            for (int i = 0; i < at.Length; i++)
                points[^1][at[i]] = values[i];
        }

        for (int corner = 0; corner < corners; corner++)
            Add([corner], [order]);
        foreach (int[] edge in Edges[..(dimension == 2 ? 3 : 6)])
        {
            for (int i = 1; i < order; i++)
                Add(edge, [order - i, i]);
        }
        foreach (int[] face in dimension == 3 ? Faces : [])
            Inside(2, order).ForEach(point => Add(face, point));
        return [.. points, .. Inside(dimension, order)];
    }

    private static List<int[]> Inside(int dimension, int order) =>
        Points(dimension, order - dimension - 1).ConvertAll(point => Array.ConvertAll(point, part => part + 1));
}
