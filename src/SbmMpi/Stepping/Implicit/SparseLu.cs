namespace SbmMpi.Stepping.Implicit;

/// <summary>
/// A sparse matrix of small dense blocks with a symmetric pattern, and its exact factorisation L D U. The unknowns are
/// eliminated by least degree, which keeps the fill small.
/// </summary>
internal sealed class SparseLu
{
    private readonly DenseAlgebra _algebra;

    // By node: its step in the elimination, and the nodes that it is still joined to then, ascending.
    private readonly int[] _steps;
    private readonly int[][] _later;
    private readonly int[] _order;

    // By node: its diagonal block, and then for each later node the block in its row and the one in its column.
    // Once factored: D⁻¹, D⁻¹U and L.
    private readonly float[][] _blocks;
    private readonly float[] _vector, _scratch;

    private SparseLu(int[] order, int[][] later, int size)
    {
        _algebra = new DenseAlgebra(size);
        _order = order;
        _later = later;
        _steps = new int[_order.Length];
        for (int step = 0; step < _order.Length; step++)
            _steps[_order[step]] = step;
        _blocks = Array.ConvertAll(_later, nodes => new float[(1 + 2 * nodes.Length) * _algebra.Length]);
        _vector = new float[_order.Length * _algebra.Column];
        _scratch = new float[_algebra.Length];
    }

    /// <param name="neighbours">Of each node.</param>
    /// <returns>Null where the factors would have more blocks than allowed.</returns>
    public static SparseLu? Create(IEnumerable<int>[] neighbours, int size, double mostBlocks)
    {
        HashSet<int>[] joined = Array.ConvertAll(neighbours, around => around.ToHashSet());
        var later = new int[joined.Length][];
        var queue = new PriorityQueue<int, (int Degree, int Node)>(
            joined.Select((around, node) => (node, (around.Count, node))));
        List<int> order = [];
        double blocks = 0;
        while (blocks <= mostBlocks && queue.TryDequeue(out int pivot, out (int Degree, int Node) key))
        {
            if (later[pivot] != null || key.Degree != joined[pivot].Count)
                continue;
            later[pivot] = [.. joined[pivot].Order()];
            order.Add(pivot);
            blocks += 1 + 2 * later[pivot].Length;
            foreach (int other in later[pivot])
            {
                joined[other].UnionWith(later[pivot]);
                joined[other].Remove(other);
                joined[other].Remove(pivot);
                queue.Enqueue(other, (joined[other].Count, other));
            }
        }
        return blocks <= mostBlocks ? new SparseLu([.. order], later, size) : null;
    }

    public void Clear() => Array.ForEach(_blocks, blocks => Array.Clear(blocks));

    /// <summary>A column of the block that couples one node to itself or to a neighbour.</summary>
    public Span<float> Column(int row, int other, int column) =>
        Block(row, other).Slice(column * _algebra.Column, _algebra.Size);

    [MethodImpl(AggressiveOptimization)]
    public void Factor()
    {
        foreach (int pivot in _order)
        {
            int[] later = _later[pivot];
            _algebra.Invert(Stored(pivot, 0));
            for (int i = 0; i < later.Length; i++)
            {
                Array.Clear(_scratch);
                _algebra.ProductAdd(Stored(pivot, 0), Stored(pivot, 1 + i), 1, _scratch);
                _scratch.CopyTo(Stored(pivot, 1 + i));
            }
            for (int i = 0; i < later.Length; i++)
            {
                Span<float> lower = Stored(pivot, 1 + later.Length + i);
                for (int j = 0; j < later.Length; j++)
                    _algebra.ProductAdd(lower, Stored(pivot, 1 + j), -1, Block(later[i], later[j]));
            }
        }
    }

    /// <param name="values">The right-hand side, and then the solution, as [node][value].</param>
    [MethodImpl(AggressiveOptimization)]
    public void Solve(Span<float> values)
    {
        int size = _algebra.Size;
        for (int node = 0; node < _order.Length; node++)
            values.Slice(node * size, size).CopyTo(Part(node));

        foreach (int pivot in _order)
        {
            int[] later = _later[pivot];
            Part(pivot).CopyTo(_scratch);
            Part(pivot).Clear();
            _algebra.MultiplyAdd(Stored(pivot, 0), _scratch, 1, Part(pivot));
            for (int i = 0; i < later.Length; i++)
                _algebra.MultiplyAdd(Stored(pivot, 1 + later.Length + i), Part(pivot), -1, Part(later[i]));
        }

        for (int step = _order.Length - 1; step >= 0; step--)
        {
            int pivot = _order[step];
            for (int i = 0; i < _later[pivot].Length; i++)
                _algebra.MultiplyAdd(Stored(pivot, 1 + i), Part(_later[pivot][i]), -1, Part(pivot));
            Part(pivot)[..size].CopyTo(values[(pivot * size)..]);
        }
    }

    private Span<float> Block(int row, int other) =>
        row == other ? Stored(row, 0)
        : _steps[row] < _steps[other] ? Stored(row, 1 + Array.BinarySearch(_later[row], other))
        : Stored(other, 1 + _later[other].Length + Array.BinarySearch(_later[other], row));

    [MethodImpl(AggressiveInlining)]
    private Span<float> Stored(int node, int index) => _blocks[node].AsSpan(index * _algebra.Length, _algebra.Length);

    [MethodImpl(AggressiveInlining)]
    private Span<float> Part(int node) => _vector.AsSpan(node * _algebra.Column, _algebra.Column);
}
