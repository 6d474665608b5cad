using MathNet.Numerics.LinearAlgebra;
using SbmMpi.Discretization;
using SbmMpi.Elements;
using SbmMpi.Meshes;
using SbmMpi.Physics;
using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Limiting;

/// <summary>
/// The a posteriori sub-cell limiter. Troubled cells take the step again by finite volumes, and their neighbours swap
/// the DG flux of the shared face for the finite-volume one, so that nothing is gained or lost. A cell that is still
/// not physical moves on a level, and the step is then recomputed. Every decision is a function of a cell and its
/// face neighbours, so the result does not depend on the partition.
/// </summary>
internal sealed class Limiter<TSpace> where TSpace : struct, ISpace
{
    private readonly Scheme<TSpace> _scheme;
    private readonly SubcellStore<TSpace> _store;
    private readonly Detector<TSpace> _detector;
    private readonly MusclHancock<TSpace> _finiteVolumes;
    private readonly SparseMatrix<State<TSpace>> _toMeans, _toModes, _replaceFluxes;
    private readonly Field<State<TSpace>> _means, _modes, _fluxes;

    // The batches that hold or touch a troubled cell in this step.
    private readonly List<int> _active;

    private Field<State<TSpace>>? _previous, _solution;
    private double _time, _step;

    public Limiter(Scheme<TSpace> scheme)
    {
        Element element = scheme.Element;
        _scheme = scheme;
        Grid = new SubcellGrid(TSpace.Dimension, element.Degree);
        Record = new FaceRecord<TSpace>(scheme);
        Boundaries = new BoundaryFaces<TSpace>(scheme.Domain, scheme.Problem, Grid.FaceRule, element: null);
        _store = new SubcellStore<TSpace>(scheme, Grid);
        _detector = new Detector<TSpace>(scheme, Record, Grid.Count);
        _finiteVolumes = new MusclHancock<TSpace>(scheme, Grid);

        // Least squares keeps the cell's mean, because the sub-cells are equal and a constant is among the modes.
        Matrix<double> means = Matrix<double>.Build.DenseOfRowArrays(Grid.Means(element.Basis));
        _toMeans = new SparseMatrix<State<TSpace>>(means.ToRowArrays());
        _toModes = new SparseMatrix<State<TSpace>>(
            means.TransposeThisAndMultiply(means).Solve(means.Transpose()).ToRowArrays());

        // [mode][border sub-face, then DG face point]: lifts the sub-faces' fluxes, and takes the DG ones back.
        double[][] subfaceLift = Element.Weighted(Grid.BorderMeans(element.Basis), Grid.FaceRule.Weights, -1);
        _replaceFluxes = new SparseMatrix<State<TSpace>>(
            [.. subfaceLift.Zip(element.Lift(), (gained, lost) => (double[])[.. gained, .. lost.Select(x => -x)])]);

        _means = Field<State<TSpace>>.Scratch(Grid.Count);
        _modes = Field<State<TSpace>>.Scratch(element.Modes);
        _fluxes = Field<State<TSpace>>.Scratch(Grid.BorderSides.Length + element.FacePoints.Length);
        _active = new List<int>(scheme.Batches);
    }

    public SubcellGrid Grid { get; }

    /// <summary>The stepper fills this.</summary>
    public FaceRecord<TSpace> Record { get; }

    /// <summary>The boundary conditions on sub-faces. Walls correct the normal alone, as in the paper.</summary>
    public BoundaryFaces<TSpace> Boundaries { get; }

    /// <summary>Whether a cell of this rank has moved on a level, so that all ranks must recompute.</summary>
    public bool IsUnsettled { get; private set; }

    public int LimitedCells => _store.Levels.Length - _store.Levels.AsSpan().Count(Level.Polynomial);

    public bool IsLimited(int cell) => _store.Levels[cell] != Level.Polynomial;

    public Lanes LimitedLanes(int batch) => _store.AtLeast(Level.Muscl, batch);

    public ref readonly Extremes ExtremesOf(int batch) => ref _detector[batch];

    /// <summary>
    /// A batch's sub-cell means: a limited cell's own, or those of the polynomial. Valid until the next call.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public Block<State<TSpace>> Means(int batch, Block<State<TSpace>> modes)
    {
        _toMeans.Multiply(modes, _means[0]);
        if (_store[batch] is { } cells)
            _means[0].Take(LimitedLanes(batch), cells.Result, Grid.Count);
        return _means[0];
    }

    /// <summary>Before the first step: makes a cell limited, with these means as [sub-cell][variable].</summary>
    public void Keep(int cell, ReadOnlySpan<double> means)
    {
        _store.Levels[cell] = Level.Muscl;
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            if (Batch.Cell(cell / Lanes.Count, lane, _scheme.Cells) == cell)
                _store.Acquire(cell / Lanes.Count).Result.WriteLane(lane, means);
        }
    }

    /// <summary>Replaces the limited cells' modes by the fit to their sub-cells.</summary>
    public void Fit(int batch, Block<State<TSpace>> modes)
    {
        if (_store[batch] is not { } cells)
            return;
        _toModes.Multiply(cells.Result, _modes[0]);
        modes.Take(LimitedLanes(batch), _modes[0], _modes.Rows);
    }

    public void Measure(int batch, Block<State<TSpace>> modes) => _detector.Measure(batch, Means(batch, modes));

    /// <summary>Checks and mends the step that led from the previous state to the solution. Collective.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Apply(Field<State<TSpace>> previous, Field<State<TSpace>> solution, double time, double step)
    {
        (_previous, _solution) = (previous, solution);
        (_time, _step) = (time, step);
        _store.BeginStep();
        _detector.BeginStep();
        _active.Clear();
        for (int batch = 0; batch < _scheme.Batches; batch++)
        {
            _toMeans.Multiply(solution[batch], _means[0]);
            _detector.Measure(batch, _means[0]);
        }
        for (int cell = 0; cell < _scheme.Cells; cell++)
            _store.Levels[cell] = _detector.IsTroubled(cell, IsLimited(cell)) ? Level.Muscl : Level.Polynomial;
        Recompute();
    }

    /// <summary>Takes the step again at the cells' present levels. Collective.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Recompute()
    {
        _store.ExchangeLevels();
        ActivateAroundTrouble();
        _store.ExchangeBorders(_active, edges: false);
        foreach (int batch in _active)
        {
            SubcellBatch<TSpace> cells = _store[batch]!;
            Lanes limited = LimitedLanes(batch), firstOrder = _store.AtLeast(Level.FirstOrder, batch);
            if (Any(limited))
                _finiteVolumes.StepInside(batch, cells, limited & ~firstOrder, firstOrder, _step);
            else
                cells.InsideEdges.CopyFrom(cells.InsideMeans, Grid.BorderSides.Length);
        }
        _store.ExchangeBorders(_active, edges: true);
        foreach (int batch in _active)
            Finish(batch, _store[batch]!);

        IsUnsettled = false;
        foreach (int batch in _active)
        {
            for (int cell = batch * Lanes.Count; cell < Math.Min((batch + 1) * Lanes.Count, _scheme.Cells); cell++)
            {
                if (IsSet(_detector[batch].Physical, cell % Lanes.Count) || _store.Levels[cell] == Level.FirstOrder)
                    continue;
                _store.Levels[cell]++;
                IsUnsettled = true;
            }
        }
    }

    /// <summary>The integral of |dU/dt|² in the mended step. The stepper's own may not be a number.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double SquaredRate()
    {
        double sum = 0;
        for (int batch = 0; batch < _scheme.Batches; batch++)
        {
            Block<State<TSpace>> before = _previous![batch], after = _solution![batch];
            Lanes squares = default;
            for (int mode = 0; mode < _modes.Rows; mode++)
                squares += (after[mode] - before[mode]).SumOfSquares();
            sum += _scheme.Integral(batch, squares);
        }
        return sum / (_step * _step);
    }

    /// <summary>Goes back to the state from before the last step.</summary>
    public void Undo() => _store.Undo();

    [MethodImpl(AggressiveOptimization)]
    private void ActivateAroundTrouble()
    {
        MeshPart part = _scheme.Domain.Part;
        for (int cell = 0; cell < _scheme.Cells; cell++)
        {
            for (int face = 0; IsLimited(cell) && face < Grid.Faces; face++)
            {
                Activate(cell / Lanes.Count);
                if (_scheme.Domain.Link(cell, face) is { Kind: FaceKind.Interior, Index: int neighbour })
                    Activate(neighbour / Lanes.Count);
            }
        }
        foreach (int face in part.Halo.Faces)
        {
            if (_store.LevelAcross(part.Links[face]) != Level.Polynomial)
                Activate(face / Grid.Faces / Lanes.Count);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Activate(int batch)
    {
        SubcellBatch<TSpace> cells = _store.Acquire(batch);
        if (cells.IsActive)
            return;
        cells.IsActive = true;
        _active.Add(batch);
        _toMeans.Multiply(_previous![batch], _means[0]);
        cells.Start.Take(~cells.Kept, _means[0], Grid.Count);
        cells.Candidate.CopyFrom(_solution![batch], _modes.Rows);
        Grid.CopyBorder(cells.Start, cells.InsideMeans);
    }

    /// <summary>Adds the border's fluxes and the source to the sub-cells, and updates the batch's modes.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Finish(int batch, SubcellBatch<TSpace> cells)
    {
        Block<State<TSpace>> fluxes = _fluxes[0], modes = _solution![batch];
        Lanes firstOrder = _store.AtLeast(Level.FirstOrder, batch);
        for (int face = 0; face < Grid.Faces; face++)
        {
            Lanes eitherSide = firstOrder | _store.AtLeast(Level.FirstOrder, batch, face);
            _finiteVolumes.BorderFluxes(batch, face, cells, eitherSide, fluxes);
        }
        Boundaries.Accumulate(batch, default, cells.InsideEdges, _time + _step / 2, 1, add: false);
        Boundaries.Overwrite(batch, fluxes);
        _finiteVolumes.StepBorder(cells, fluxes, _step);
        if (_scheme.Source is { } source)
        {
            _toMeans.Multiply(source.At(batch, _time + _step / 2), _means[0]);
            cells.Result.Accumulate(_step, _means[0], Grid.Count);
        }

        ReplaceFluxes(batch, cells, modes);
        Fit(batch, modes);
        Measure(batch, modes);
    }

    /// <summary>On each face with a limited neighbour, swaps the DG flux in the candidate for the sub-faces'.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void ReplaceFluxes(int batch, SubcellBatch<TSpace> cells, Block<State<TSpace>> modes)
    {
        Block<State<TSpace>> gained = _fluxes[0], lost = gained.From(Grid.BorderSides.Length);
        Block<State<TSpace>> recorded = Record.Fluxes[batch];
        int subfaces = Grid.FaceRule.Count, points = _scheme.Element.FaceRule.Count;
        Lanes touched = default;
        for (int face = 0; face < Grid.Faces; face++)
        {
            Lanes mask = _store.AtLeast(Level.Muscl, batch, face);
            touched |= mask;
            for (int i = face * subfaces; i < (face + 1) * subfaces; i++)
                gained[i] = gained[i].With(~mask, default);
            for (int i = face * points; i < (face + 1) * points; i++)
                lost[i] = recorded[i].With(~mask, default);
        }
        _replaceFluxes.Multiply(gained, _modes[0]);
        Block<State<TSpace>> candidate = cells.Candidate;
        for (int mode = 0; mode < _modes.Rows; mode++)
            modes[mode] = candidate[mode].With(touched, candidate[mode].Plus(new Lanes(_step), _modes[0][mode]));
    }
}
