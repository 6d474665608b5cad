namespace SbmMpi.Simd;

// Every mode is even or odd under each mirror of the simplex, so it sees only one of the sums and differences of the
// values at mirrored points. Next to a butterfly, a dense matrix between modes and points is therefore half zeros
// on a triangle, and three quarters zeros on a tetrahedron.

/// <summary>A matrix from modes to values at mirror-symmetric points.</summary>
internal sealed class Expansion<TSpace> where TSpace : struct, ISpace
{
    private readonly Butterfly<TSpace> _butterfly;
    private readonly SparseMatrix<TSpace> _matrix;

    /// <param name="dense">[point][mode].</param>
    public Expansion(double[][] dense, Butterfly<TSpace> butterfly)
    {
        double[][] folded = Array.ConvertAll(dense, row => new double[row.Length]);
        for (int mode = 0; mode < dense[0].Length; mode++)
        {
            double[] column = butterfly.Undo(Array.ConvertAll(dense, row => row[mode]));
            for (int point = 0; point < column.Length; point++)
                folded[point][mode] = column[point];
        }
        (_butterfly, _matrix) = (butterfly, new SparseMatrix<TSpace>(folded));
    }

    public int Operations => _matrix.Operations + _butterfly.Operations;

    [MethodImpl(AggressiveInlining)]
    public void Apply(Block<TSpace> modes, Block<TSpace> values)
    {
        _matrix.Multiply(modes, values);
        _butterfly.Apply(values);
    }
}

/// <summary>A matrix from values at mirror-symmetric points to modes.</summary>
/// <param name="dense">[mode][point].</param>
internal sealed class Contraction<TSpace>(double[][] dense, Butterfly<TSpace> butterfly) where TSpace : struct, ISpace
{
    private readonly SparseMatrix<TSpace> _matrix = new(Array.ConvertAll(dense, butterfly.Undo));

    public int Operations => _matrix.Operations + butterfly.Operations;

    /// <summary>The values are spoilt.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Apply(Block<TSpace> values, Block<TSpace> modes)
    {
        butterfly.Apply(values);
        _matrix.Multiply(values, modes);
    }
}
