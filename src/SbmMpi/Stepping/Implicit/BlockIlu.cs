namespace SbmMpi.Stepping.Implicit;

/// <summary>
/// A matrix with a block for each cell and each of its neighbours on this rank, and its incomplete factorisation
/// (D + L) D⁻¹ (D + U), in which only the diagonal blocks take fill.
/// </summary>
internal sealed class BlockIlu
{
    private readonly CellGraph _graph;
    private readonly Blocks _blocks;

    // For each cell, its diagonal block and then its neighbours'. Once factored: D⁻¹, L and D⁻¹U.
    private readonly float[][] _rows;
    private readonly float[] _vector, _scratch;
    private readonly int[] _position;
    private int[] _order = [];

    public BlockIlu(CellGraph graph, int size)
    {
        (_graph, _blocks) = (graph, new Blocks(size));
        _rows = Array.ConvertAll(graph.Neighbours, around => new float[(1 + around.Length) * _blocks.Length]);
        (_vector, _scratch) = (new float[_rows.Length * _blocks.Column], new float[_blocks.Length]);
        _position = new int[_rows.Length];
    }

    /// <summary>A column of the block that couples a cell to one of its neighbours, or with −1 to itself.</summary>
    public Span<float> Column(int cell, int neighbour, int column) =>
        Block(cell, neighbour).Slice(column * _blocks.Column, _blocks.Size);

    public void Factor()
    {
        _order = _graph.LeastFillOrder([.. _graph.Neighbours.Select((around, cell) =>
        {
            float diagonal = Blocks.Norm(Block(cell, -1));
            return around.Select((_, i) => Blocks.Norm(Block(cell, i)) / diagonal).ToArray();
        })]);
        for (int i = 0; i < _order.Length; i++)
            _position[_order[i]] = i;

        foreach (int cell in _order)
        {
            int[] around = _graph.Neighbours[cell];
            for (int i = 0; i < around.Length; i++)
            {
                if (_position[around[i]] < _position[cell])
                    _blocks.ProductAdd(
                        Block(cell, i), Block(around[i], _graph.PlaceIn(around[i], cell)), -1, Block(cell, -1));
            }
            _blocks.Invert(Block(cell, -1));
            for (int i = 0; i < around.Length; i++)
            {
                if (_position[around[i]] < _position[cell])
                    continue;
                Array.Clear(_scratch);
                _blocks.ProductAdd(Block(cell, -1), Block(cell, i), 1, _scratch);
                _scratch.CopyTo(Block(cell, i));
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Solve(ReadOnlySpan<double> right, Span<double> solution)
    {
        int size = _blocks.Size;
        foreach (int cell in _order)
        {
            for (int i = 0; i < size; i++)
                _scratch[i] = (float)right[cell * size + i];
            SubtractNeighbours(cell, earlier: true, _scratch);
            Part(cell).Clear();
            _blocks.MultiplyAdd(Block(cell, -1), _scratch, 1, Part(cell));
        }
        for (int next = _order.Length - 1; next >= 0; next--)
        {
            int cell = _order[next];
            Span<float> part = Part(cell);
            SubtractNeighbours(cell, earlier: false, part);
            for (int i = 0; i < size; i++)
                solution[cell * size + i] = part[i];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void SubtractNeighbours(int cell, bool earlier, Span<float> sum)
    {
        int[] around = _graph.Neighbours[cell];
        for (int i = 0; i < around.Length; i++)
        {
            if (_position[around[i]] < _position[cell] == earlier)
                _blocks.MultiplyAdd(Block(cell, i), Part(around[i]), -1, sum);
        }
    }

    private Span<float> Block(int cell, int neighbour) =>
        _rows[cell].AsSpan((1 + neighbour) * _blocks.Length, _blocks.Length);

    private Span<float> Part(int cell) => _vector.AsSpan(cell * _blocks.Column, _blocks.Column);
}
