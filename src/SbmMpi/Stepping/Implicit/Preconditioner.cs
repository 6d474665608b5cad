using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SbmMpi.Discretization;
using SbmMpi.Elements;
using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Stepping.Implicit;

/// <summary>
/// An approximate inverse of Newton's matrix: an incomplete factorisation of each rank's own cells, after an exact
/// solve for the modes of degree 0 or 1 once that is asked for (Persson and Peraire, 2008).
/// </summary>
/// <param name="multiply">By the matrix itself.</param>
internal sealed class Preconditioner<TSpace>(
    Scheme<TSpace> scheme, CellGraph graph, Action<double[], double[]> multiply)
    where TSpace : struct, ISpace
{
    private readonly BlockIlu _factors = new(graph, scheme.CellLength);
    private CoarseLevel? _coarse;
    private bool _coarseIsTooLarge;

    // The coarse solution, the matrix times that, and what it leaves; all laid out as a field.
    private double[] _correction = [], _product = [];
    private float[] _rest = [], _lowModes = [];

    /// <summary>−1 without a coarse level.</summary>
    public int CoarseDegree { get; private set; } = -1;

    public bool CanStrengthen =>
        !_coarseIsTooLarge && CoarseDegree < Math.Min(HighestCoarseDegree, scheme.Element.Degree);

    /// <summary>With Rusanov's flux a coarse level of degree 1 takes more iterations than one of degree 0.</summary>
    private int HighestCoarseDegree => scheme.Problem.Flux == FluxKind.Rusanov ? 0 : 1;

    /// <summary>
    /// Raises the coarse level's degree, if that fits. The matrix must then be given anew. Collective.
    /// </summary>
    public void Strengthen(int degree)
    {
        int size = Basis.CountOf(TSpace.Dimension, degree) * State<TSpace>.Width;
        if (CoarseLevel.Create(scheme.World, scheme.Domain.Part, size) is not { } coarse)
        {
            _coarseIsTooLarge = true;
            return;
        }
        _coarse = coarse;
        CoarseDegree = degree;
        _correction = new double[scheme.Batches * scheme.CellLength * Lanes.Count];
        _product = new double[_correction.Length];
        _rest = new float[_correction.Length];
        _lowModes = new float[scheme.Cells * size];
    }

    /// <summary>Takes a column of the matrix for each lane: of its own block, or of the one across a face.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void SetColumn(int batch, int? face, int column, ReadOnlySpan<Lanes> entries)
    {
        ReadOnlySpan<double> values = MemoryMarshal.Cast<Lanes, double>(entries);
        for (int lane = 0; lane < Math.Min(Lanes.Count, scheme.Cells - batch * Lanes.Count); lane++)
        {
            int cell = batch * Lanes.Count + lane;
            if (column < _coarse?.Size)
                Store(values[lane..], _coarse.Column(cell, face, column), add: false);
            (int neighbour, bool isFirst) = face is int across ? graph.Across(cell, across) : (CellGraph.Itself, true);
            if (neighbour != CellGraph.Nothing)
                Store(values[lane..], _factors.Column(cell, neighbour, column), add: !isFirst);
        }
    }

    /// <summary>Collective.</summary>
    public void Factor(Func<bool> mustStop)
    {
        _coarse?.Factor();
        _factors.Factor(mustStop);
    }

    /// <summary>Both vectors are laid out as a field. Collective.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Solve(ReadOnlySpan<float> vector, Span<double> result)
    {
        if (_coarse == null)
        {
            _factors.Solve(vector, result);
            return;
        }

        int size = _coarse.Size;
        for (int cell = 0; cell < scheme.Cells; cell++)
        {
            ReadOnlySpan<float> lane = vector[Batch.FirstValue(cell, scheme.CellLength)..];
            for (int i = 0; i < size; i++)
                _lowModes[cell * size + i] = lane[i * Lanes.Count];
        }
        float[] solution = _coarse.Solve(_lowModes);
        for (int slot = 0; slot < scheme.Batches * Lanes.Count; slot++)
        {
            Span<double> lane = _correction.AsSpan(Batch.FirstValue(slot, scheme.CellLength));
            for (int i = 0; i < size; i++)
                lane[i * Lanes.Count] = solution[Math.Min(slot, scheme.Cells - 1) * size + i];
        }

        multiply(_correction, _product);
        TensorPrimitives.ConvertTruncating<double, float>(_product, _rest);
        TensorPrimitives.Subtract(vector, _rest, _rest);
        _factors.Solve(_rest, result);
        TensorPrimitives.Add(result, _correction, result);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Store(ReadOnlySpan<double> lane, Span<float> target, bool add)
    {
        for (int i = 0; i < target.Length; i++)
            target[i] = (add ? target[i] : 0) + (float)lane[i * Lanes.Count];
    }
}
