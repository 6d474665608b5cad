using System.Numerics.Tensors;

namespace SbmMpi.Stepping.Implicit;

/// <summary>
/// A matrix with a block for each cell and each of its neighbours on this rank, and its incomplete factorisation
/// (D + L) D⁻¹ (D + U), in which only the diagonal blocks take fill.
/// </summary>
internal sealed class BlockIlu
{
    /// <summary>One product of a solve: a block times the part of the vector that belongs to a cell.</summary>
    private readonly record struct Product(int Cell, int Source, float[] Row, int Start);

    private readonly CellGraph _graph;
    private readonly DenseAlgebra _blocks;

    // For each cell, its diagonal block and then its neighbours'. Once factored: D⁻¹, L and D⁻¹U.
    private readonly float[][] _rows;
    private readonly float[] _vector, _scratch;

    // The forward and the backward sweep as one list, so that each block can be fetched while those before it are used.
    private readonly List<Product> _products = [];

    public BlockIlu(CellGraph graph, int size)
    {
        _graph = graph;
        _blocks = new DenseAlgebra(size);
        _rows = Array.ConvertAll(graph.Neighbours, around => new float[(1 + around.Length) * _blocks.Length]);
        _vector = new float[_rows.Length * _blocks.Column];
        _scratch = new float[_blocks.Length];
    }

    /// <summary>A column of the block that couples a cell to one of its neighbours, or with −1 to itself.</summary>
    public Span<float> Column(int cell, int neighbour, int column) =>
        Block(cell, neighbour).Slice(column * _blocks.Column, _blocks.Size);

    public void Factor(Func<bool> mustStop)
    {
        int[] order = _graph.LeastFillOrder([.. _graph.Neighbours.Select((around, cell) =>
        {
            float diagonal = TensorPrimitives.Norm(Block(cell, -1));
            return around.Select((_, i) => TensorPrimitives.Norm(Block(cell, i)) / diagonal).ToArray();
        })]);

        var done = new bool[order.Length];
        var backward = new Stack<Product>();
        _products.Clear();
        foreach (int cell in order.TakeWhile(_ => !mustStop()))
        {
            int[] around = _graph.Neighbours[cell];
            Product ProductOf(int i) => new(cell, i < 0 ? cell : around[i], _rows[cell], (1 + i) * _blocks.Length);

            for (int i = 0; i < around.Length; i++)
            {
                if (!done[around[i]])
                    continue;
                _blocks.ProductAdd(
                    Block(cell, i), Block(around[i], _graph.PlaceIn(around[i], cell)), -1, Block(cell, -1));
                _products.Add(ProductOf(i));
            }
            _blocks.Invert(Block(cell, -1));
            _products.Add(ProductOf(-1));
            done[cell] = true;
            for (int i = 0; i < around.Length; i++)
            {
                if (done[around[i]])
                    continue;
                Array.Clear(_scratch);
                _blocks.ProductAdd(Block(cell, -1), Block(cell, i), 1, _scratch);
                _scratch.CopyTo(Block(cell, i));
                backward.Push(ProductOf(i));
            }
        }
        _products.AddRange(backward);
    }

    /// <summary>Both vectors are laid out as a field: [batch][value][lane].</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Solve(ReadOnlySpan<float> right, Span<double> solution)
    {
        int size = _blocks.Size, distance = 1 + 2048 / _blocks.Length;
        for (int cell = 0; cell < _rows.Length; cell++)
        {
            Span<float> part = Part(cell);
            ReadOnlySpan<float> lane = right[FirstOf(cell)..];
            for (int i = 0; i < size; i++)
                part[i] = lane[i * Lanes.Count];
        }
        for (int i = 0; i < _products.Count; i++)
        {
            Product product = _products[i], ahead = _products[Math.Min(i + distance, _products.Count - 1)];
            Simd.Aligned.Prefetch<float>(ahead.Row.AsSpan(ahead.Start, Math.Min(_blocks.Length, 2048)));
            Span<float> block = product.Row.AsSpan(product.Start), part = Part(product.Cell);
            if (product.Source != product.Cell)
            {
                _blocks.MultiplyAdd(block, Part(product.Source), -1, part);
                continue;
            }
            part.CopyTo(_scratch);
            part.Clear();
            _blocks.MultiplyAdd(block, _scratch, 1, part);
        }
        for (int slot = 0; slot < solution.Length / size; slot++)
        {
            // Spare lanes repeat the last cell.
            Span<float> part = Part(Math.Min(slot, _rows.Length - 1));
            Span<double> lane = solution[FirstOf(slot)..];
            for (int i = 0; i < size; i++)
                lane[i * Lanes.Count] = part[i];
        }
    }

    private int FirstOf(int cell) => cell / Lanes.Count * Lanes.Count * _blocks.Size + cell % Lanes.Count;

    private Span<float> Block(int cell, int neighbour) =>
        _rows[cell].AsSpan((1 + neighbour) * _blocks.Length, _blocks.Length);

    private Span<float> Part(int cell) => _vector.AsSpan(cell * _blocks.Column, _blocks.Column);
}
