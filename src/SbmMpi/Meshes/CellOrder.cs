namespace SbmMpi.Meshes;

/// <summary>
/// The order in which a rank sweeps its cells, several at a time. Cells with no halo face come first, to be computed
/// while messages travel. Each of the two runs follows a Hilbert curve, for the cache. Within short windows, cells
/// with the same faces on the same boundaries are brought together, so that boundary faces fill whole batches.
/// </summary>
internal sealed class CellOrder(Mesh mesh)
{
    private const int WindowBits = 8, Window = 1 << WindowBits, BoundaryBits = 13;

    private readonly HilbertCurve curve = new(mesh.Dimension, Bounds.Of(mesh.Nodes));

    /// <summary>All the cells of the mesh, along the curve.</summary>
    public int[] AlongCurve()
    {
        int[] cells = [.. Enumerable.Range(0, mesh.CellCount)];
        Array.Sort(Array.ConvertAll(cells, Position), cells);
        return cells;
    }

    /// <summary>Sorts the cells of one rank, given the rank of every cell.</summary>
    public void Sort(int[] cells, int[] owners)
    {
        long[] keys = new long[cells.Length];
        int innerCount = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            bool inner = !HasHaloFace(cells[i], owners);
            keys[i] = Position(cells[i]) + (inner ? 0 : HilbertCurve.Length);
            innerCount += inner ? 1 : 0;
        }
        Array.Sort(keys, cells);
        GroupByBoundaries(cells, keys, 0, innerCount);
        GroupByBoundaries(cells, keys, innerCount, cells.Length);
    }

    private long Position(int cell) => curve.Position(mesh.Simplex(cell).Center);

    private bool HasHaloFace(int cell, int[] owners)
    {
        for (int face = 0; face < mesh.CellCorners; face++)
        {
            FaceLink link = mesh.Links[cell * mesh.CellCorners + face];
            if (link.Kind == FaceKind.Interior && owners[link.Index] != owners[cell])
                return true;
        }
        return false;
    }

    private void GroupByBoundaries(int[] cells, long[] keys, int start, int end)
    {
        for (int first = start; first < end; first += Window)
        {
            // The place in the window breaks ties, which makes the sort stable.
            int count = Math.Min(Window, end - first);
            for (int i = 0; i < count; i++)
                keys[first + i] = (Signature(cells[first + i]) << WindowBits) + i;
            Array.Sort(keys, cells, first, count);
        }
    }

    /// <summary>Which boundary each face lies on. Past 8,191 boundaries some look alike, which only costs speed.</summary>
    private long Signature(int cell)
    {
        long signature = 0;
        for (int face = 0; face < mesh.CellCorners; face++)
        {
            FaceLink link = mesh.Links[cell * mesh.CellCorners + face];
            int digit = link.Kind == FaceKind.Boundary ? (link.Index + 1) % (1 << BoundaryBits) : 0;
            signature = (signature << BoundaryBits) + digit;
        }
        return signature;
    }
}
