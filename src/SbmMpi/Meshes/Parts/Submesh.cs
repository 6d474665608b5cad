namespace SbmMpi.Meshes.Parts;

/// <summary>
/// Some cells of a mesh that no rank holds whole. Cells and nodes keep the order that they have in the whole, so any
/// work whose outcome depends on that order gives the same here. Faces on the cut are of the kind Halo.
/// </summary>
/// <param name="CellIds">The number of each cell in the whole mesh, ascending.</param>
/// <param name="NodeIds">The same for each node.</param>
internal sealed record Submesh(Mesh Mesh, int[] CellIds, int[] NodeIds)
{
    private static readonly FaceLink Cut = new(0, FaceKind.Halo, 0, 0);

    public static Submesh Whole(Mesh mesh) =>
        new(mesh, [.. Enumerable.Range(0, mesh.CellCount)], [.. Enumerable.Range(0, mesh.Nodes.Length)]);

    /// <summary>The cells are not linked to each other: every face that is on no boundary is cut.</summary>
    /// <param name="outline">Gives the dimension, the boundaries and the periods.</param>
    public static Submesh Of(Mesh outline, CellRecord[] records)
    {
        int corners = outline.CellCorners;
        int[] cellIds = Array.ConvertAll(records, record => record.Id);
        Array.Sort(cellIds, records);
        int[] cells = new int[records.Length * corners];
        for (int corner = 0; corner < cells.Length; corner++)
            cells[corner] = records[corner / corners].NodeIds[corner % corners];

        int[] nodeIds = [.. cells.Distinct().Order()];
        var nodes = new Point[nodeIds.Length];
        var links = new FaceLink[cells.Length];
        for (int corner = 0; corner < cells.Length; corner++)
        {
            (int cell, int local) = Math.DivRem(corner, corners);
            cells[corner] = Array.BinarySearch(nodeIds, cells[corner]);
            nodes[cells[corner]] = records[cell].Positions[local];
            int boundary = records[cell].Boundaries[local];
            links[corner] = boundary < 0 ? Cut : FaceLink.ToBoundary(boundary);
        }
        Mesh mesh = outline with { Nodes = nodes, Cells = cells, Links = links, CurvedFaces = [] };
        return new Submesh(mesh, cellIds, nodeIds);
    }

    public CellRecord Record(int cell, int rank)
    {
        var record = new CellRecord { Id = CellIds[cell], Rank = rank };
        for (int local = 0; local < Mesh.CellCorners; local++)
        {
            int corner = cell * Mesh.CellCorners + local;
            record.NodeIds[local] = NodeIds[Mesh.Cells[corner]];
            record.Positions[local] = Mesh.Nodes[Mesh.Cells[corner]];
            record.Boundaries[local] = Mesh.Links[corner].Kind == FaceKind.Boundary ? Mesh.Links[corner].Index : -1;
        }
        return record;
    }

    /// <summary>The faces on the chosen boundaries, ascending.</summary>
    public IEnumerable<int> FacesOn(Func<int, bool> isChosen) => Enumerable.Range(0, Mesh.Links.Length)
        .Where(face => Mesh.Links[face].Kind == FaceKind.Boundary && isChosen(Mesh.Links[face].Index));

    /// <summary>A face's number in the whole mesh.</summary>
    public int FaceId(int face) => CellIds[face / Mesh.CellCorners] * Mesh.CellCorners + face % Mesh.CellCorners;

    /// <summary>The reverse of <see cref="FaceId"/>.</summary>
    public int FaceWithId(int id) =>
        Array.BinarySearch(CellIds, id / Mesh.CellCorners) * Mesh.CellCorners + id % Mesh.CellCorners;
}
