namespace SbmMpi.Meshes;

/// <summary>Finds, among some boundary faces, the one that lies back to back with another face.</summary>
internal sealed class FaceLocator
{
    /// <summary>How far apart matching corners may be, as a share of the size of the cell.</summary>
    public const double Tolerance = 0.01;

    // Faces are sorted along a direction to which no side or row of a mesh is likely to be normal.
    private static readonly Point Direction = new Point(1, Math.E, Math.PI).Unit;

    private readonly Grid grid;
    private readonly int[] faces;
    private readonly double[] positions;

    public FaceLocator(Grid grid, List<int> candidates)
    {
        this.grid = grid;
        faces = candidates.ToArray();
        positions = new double[faces.Length];
        for (int i = 0; i < faces.Length; i++)
            positions[i] = grid.Facet(faces[i]).Center.Dot(Direction);
        Array.Sort(positions, faces);
    }

    /// <summary>The face that the given one meets when moved by <paramref name="shift"/>, or -1.</summary>
    public int Find(int face, Point shift)
    {
        Facet facet = grid.Facet(face);
        double position = (facet.Center + shift).Dot(Direction), reach = Reach(face);
        int first = Array.BinarySearch(positions, position - reach);
        for (int i = first < 0 ? ~first : first; i < faces.Length && positions[i] <= position + reach; i++)
        {
            if (Orientation(face, faces[i], shift, reach) >= 0 && grid.Facet(faces[i]).Normal.Dot(facet.Normal) < 0)
                return faces[i];
        }
        return -1;
    }

    /// <summary>The <see cref="FaceLink.Orientation"/> of a face towards the one that was found for it.</summary>
    public int Orientation(int face, int other, Point shift) => Orientation(face, other, shift, Reach(face));

    private double Reach(int face) => Tolerance * grid.Simplex(face / grid.CellCorners).Size;

    private int Orientation(int face, int other, Point shift, double reach)
    {
        int[][] permutations = FaceLink.Permutations(grid.Dimension);
        for (int orientation = 0; orientation < permutations.Length; orientation++)
        {
            bool meets = true;
            for (int corner = 0; meets && corner < grid.Dimension; corner++)
            {
                Point theirs = grid.Nodes[grid.FaceNode(other, permutations[orientation][corner])];
                meets = (grid.Nodes[grid.FaceNode(face, corner)] + shift - theirs).Length <= reach;
            }
            if (meets)
                return orientation;
        }
        return -1;
    }
}
