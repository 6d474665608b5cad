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
        IEnumerable<Simplex> cells = Enumerable.Range(0, mesh.CellCount).Select(mesh.Simplex);
        double Shape(Simplex cell) => cell.LongestEdge / cell.Size / regularShape;

        Simplex smallest = cells.MinBy(cell => cell.Size);
        Simplex worst = cells.MaxBy(Shape);
        double largest = cells.Max(cell => cell.Size);
        return new(cells.Sum(cell => cell.Volume), smallest.Size, smallest.Center, largest, Shape(worst), worst.Center);
    }
}
