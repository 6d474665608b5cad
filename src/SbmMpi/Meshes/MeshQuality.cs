namespace SbmMpi.Meshes;

/// <summary>The extremes of a mesh's cells. A size is the diameter of the inscribed circle or sphere.</summary>
/// <param name="SmallestAt">The centre of the smallest cell, which sets the time step.</param>
/// <param name="WorstShape">The largest ratio of longest edge to size, scaled to be 1 for a regular cell.</param>
/// <param name="WorstAt">The centre of that cell.</param>
internal sealed record MeshQuality(
    double Volume, double SmallestSize, Point SmallestAt, double LargestSize, double WorstShape, Point WorstAt)
{
    public static MeshQuality Of(Grid mesh)
    {
        double regularShape = Math.Sqrt(mesh.Dimension == 2 ? 3 : 6);
        double volume = 0, smallest = double.PositiveInfinity, largest = 0, worst = 0;
        Point smallestAt = default, worstAt = default;
        for (int index = 0; index < mesh.CellCount; index++)
        {
            Simplex cell = mesh.Simplex(index);
            double size = cell.Size, shape = cell.LongestEdge / size / regularShape;
            volume += cell.Volume;
            largest = Math.Max(largest, size);
            if (size < smallest)
                (smallest, smallestAt) = (size, cell.Center);
            if (shape > worst)
                (worst, worstAt) = (shape, cell.Center);
        }
        return new MeshQuality(volume, smallest, smallestAt, largest, worst, worstAt);
    }
}
