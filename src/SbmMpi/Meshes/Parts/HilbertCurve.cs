namespace SbmMpi.Meshes.Parts;

/// <summary>A Hilbert curve through a mesh's box: points that are close along it are close in space.</summary>
/// <remarks>Skilling, "Programming the Hilbert curve", AIP Conf. Proc. 707, 2004.</remarks>
internal sealed class HilbertCurve(int dimension, Bounds bounds)
{
    private const int PositionBits = 60;

    private readonly int _bits = PositionBits / dimension;
    private readonly double _side = Math.Max(bounds.Extent.X, Math.Max(bounds.Extent.Y, bounds.Extent.Z));

    /// <summary>A mesh's cells in the order of their centres along the curve.</summary>
    public static int[] Order(Grid mesh)
    {
        var curve = new HilbertCurve(mesh.Dimension, Bounds.Of(mesh.Nodes));
        int[] cells = [.. Enumerable.Range(0, mesh.CellCount)];
        long[] positions = Array.ConvertAll(cells, cell => curve.Position(mesh.Simplex(cell).Center));
        Array.Sort(positions, cells);
        return cells;
    }

    public long Position(Point point)
    {
        Point scaled = (1 << _bits) * ((point - bounds.Low) / _side);
        Span<int> axes = [0, 0, 0];
        for (int axis = 0; axis < dimension; axis++)
            axes[axis] = Math.Clamp((int)scaled[axis], 0, (1 << _bits) - 1);

        // From the coarsest level down, each bit reflects the finer ones or swaps two axes. Masks avoid branches
        // that could not be predicted.
        long gray = 0;
        for (int level = _bits - 1; level >= 0; level--)
        {
            int finer = (1 << level) - 1;
            for (int axis = 0; axis < dimension; axis++)
            {
                int bit = (axes[axis] >> level) & 1;
                int swapped = (axes[0] ^ axes[axis]) & finer & (bit - 1);
                axes[0] ^= (finer & -bit) | swapped;
                axes[axis] ^= swapped;
                gray = (gray << 1) + bit;
            }
        }
        for (int shift = 1; shift < PositionBits; shift *= 2)
            gray ^= gray >> shift;
        return gray;
    }
}
