using System.Numerics.Tensors;
using SbmMpi.Discretization;
using SbmMpi.Parallel;
using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Stepping.Implicit;

/// <summary>
/// The linear system of a backward Euler step in pseudo-time, (1/Δt − ∂R/∂U) δ = R(U). Every derivative is a
/// difference of the operator itself, so the Jacobian holds whatever the operator does, the boundary correction too.
/// Vectors are [cell][mode][variable], in units of the flow's own scales, and equations are weighted by the
/// time that sound takes to cross their cell.
/// </summary>
internal sealed class NewtonSystem<TSpace> : ILinearSystem, IRateSink<TSpace> where TSpace : struct, ISpace
{
    private const double Nudge = 1e-7;

    private readonly Scheme<TSpace> _scheme;
    private readonly DgOperator<TSpace> _operator;
    private readonly StepLimits<TSpace> _limits;
    private readonly CellGraph _graph;
    private readonly List<List<int>> _colours;
    private readonly BlockIlu _preconditioner;
    private readonly Field<State<TSpace>> _trial, _rates;
    private readonly double[] _units, _weights, _inertia, _cell, _rate;
    private readonly int _size;

    public NewtonSystem(Scheme<TSpace> scheme, CellGraph graph, Field<State<TSpace>> start)
    {
        (_scheme, _graph, _colours, _size) = (scheme, graph, graph.Colours(), scheme.CellLength);
        (_operator, _limits, _preconditioner) = (Equations.OperatorOf(scheme), new(scheme), new(graph, _size));
        (Solution, _trial, _rates) = (scheme.NewField(), scheme.NewField(), scheme.NewField());
        (_inertia, _cell, _rate) = (new double[scheme.Cells], new double[_size], new double[Length]);
        for (int batch = 0; batch < scheme.Batches; batch++)
            Solution[batch].CopyFrom(start[batch], Solution.Rows);
        _units = Units();
        double speed = _units[1] / _units[0];
        _weights = [.. Enumerable.Range(0, scheme.Cells).Select(cell => scheme.Domain.Part.Simplex(cell).Size / speed)];
        Residual = new SteadyResidual<TSpace>(scheme);
    }

    public SteadyResidual<TSpace> Residual { get; }

    public Field<State<TSpace>> Solution { get; }

    public int Length => _scheme.Cells * _size;

    /// <summary>R at the solution, as of the last <see cref="Evaluate()"/>.</summary>
    public double[] Rate => _rate;

    /// <summary>Evaluates R, and measures the residual.</summary>
    public void Evaluate()
    {
        Evaluate(Solution, _rate);
        for (int batch = 0; batch < _scheme.Batches; batch++)
            Residual.Measure(batch, Solution[batch], _rates[batch]);
    }

    public (Block<State<TSpace>>, Block<State<TSpace>>) Touches(int batch) => (_rates[batch], _rates[batch]);

    public void Take(int batch, Block<State<TSpace>> rate) => _rates[batch].CopyFrom(rate, _rates.Rows);

    /// <summary>
    /// Sets the pseudo-time steps and builds the preconditioner, straight after <see cref="Evaluate()"/>.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Linearise(double cfl)
    {
        for (int batch = 0; batch < _scheme.Batches; batch++)
        {
            _trial[batch].CopyFrom(Solution[batch], Solution.Rows);
            Lanes step = cfl * _limits.Of(batch, Solution[batch], 0);
            for (int cell = batch * Lanes.Count; cell < Math.Min((batch + 1) * Lanes.Count, _scheme.Cells); cell++)
                _inertia[cell] = _weights[cell] / step[cell % Lanes.Count];
        }

        // The other ranks' traces and the circulations stay as they are: the preconditioner is local.
        foreach (List<int> colour in _colours)
        {
            for (int column = 0; column < _size; column++)
            {
                foreach (int cell in colour)
                    _trial[cell, column] += Nudge * _units[column];
                _operator.Apply(_trial, 0, this);
                foreach (int cell in colour)
                {
                    _trial[cell, column] = Solution[cell, column];
                    Difference(cell, _preconditioner.Column(cell, -1, column));
                    _preconditioner.Column(cell, -1, column)[column] += (float)_inertia[cell];
                    foreach (int other in _graph.Neighbours[cell])
                        Difference(other, _preconditioner.Column(other, _graph.PlaceIn(other, cell), column));
                }
            }
        }
        _preconditioner.Factor();
    }

    public void Precondition(ReadOnlySpan<float> vector, Span<double> result) => _preconditioner.Solve(vector, result);

    [MethodImpl(AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> vector, Span<double> result)
    {
        double squares = _scheme.World.Reduce(TensorPrimitives.SumOfSquares(vector), Reduction.Sum);
        double nudge = squares > 0 ? Nudge / Math.Sqrt(squares / _scheme.Domain.Part.GlobalCellCount) : 1;
        StepResidual(vector, nudge, result);
        TensorPrimitives.Subtract(_rate, result, result);
        TensorPrimitives.Multiply(result, 1 / nudge, result);
    }

    /// <summary>What the implicit step leaves at U + share × δ: R there, less share × δ / Δt.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void StepResidual(ReadOnlySpan<double> change, double share, Span<double> result)
    {
        Evaluate(Moved(change, share, _trial), result);
        for (int cell = 0; cell < _scheme.Cells; cell++)
        {
            Span<double> own = result.Slice(cell * _size, _size);
            TensorPrimitives.MultiplyAdd(change.Slice(cell * _size, _size), -share * _inertia[cell], own, own);
        }
    }

    /// <summary>The largest relative fall of density or pressure on the faces that U + share × δ brings.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double LargestFall(ReadOnlySpan<double> change, double share)
    {
        Moved(change, share, _trial);
        Field<State<TSpace>> values = new(2 * Lanes.Count, _scheme.Element.FacePoints.Length);
        Lanes least = Lanes.One;
        for (int batch = 0; batch < _scheme.Batches; batch++)
        {
            _scheme.ToFaces.Apply(Solution[batch], values[0]);
            _scheme.ToFaces.Apply(_trial[batch], values[1]);
            for (int k = 0; k < values.Rows; k++)
            {
                Flow<TSpace> before = _scheme.Gas.Flow(values[0][k]), after = _scheme.Gas.Flow(values[1][k]);
                Lanes ratio = Lanewise.Min(after.Density / before.Density, after.Pressure / before.Pressure);
                least = Lanewise.Min(least, after.IsPhysical & ratio);
            }
        }
        return _scheme.World.Reduce(Lanewise.Largest(Lanes.One - least), Reduction.Max);
    }

    public void Accept(ReadOnlySpan<double> change, double share) => Moved(change, share, Solution);

    [MethodImpl(AggressiveOptimization)]
    private Field<State<TSpace>> Moved(ReadOnlySpan<double> change, double share, Field<State<TSpace>> target)
    {
        for (int cell = 0; cell < _scheme.Cells; cell++)
        {
            Solution.Read(cell, _cell);
            for (int i = 0; i < _size; i++)
                _cell[i] += share * _units[i] * change[cell * _size + i];
            target.Write(cell, _cell);
        }
        return target;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Evaluate(Field<State<TSpace>> state, Span<double> result)
    {
        _operator.Apply(state, 0, this);
        for (int cell = 0; cell < _scheme.Cells; cell++)
            ReadRate(cell, result.Slice(cell * _size, _size));
    }

    [MethodImpl(AggressiveOptimization)]
    private void ReadRate(int cell, Span<double> result)
    {
        _rates.Read(cell, result);
        TensorPrimitives.Divide(result, _units, result);
        TensorPrimitives.Multiply(result, _weights[cell], result);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Difference(int cell, Span<float> column)
    {
        ReadRate(cell, _cell);
        for (int i = 0; i < column.Length; i++)
            column[i] = (float)((_rate[cell * _size + i] - _cell[i]) * (1 / Nudge));
    }

    /// <summary>The scale of each value of a cell, from the mean density and energy.</summary>
    private double[] Units()
    {
        Span<double> totals = stackalloc double[2];
        for (int batch = 0; batch < _scheme.Batches; batch++)
        {
            totals[0] += _scheme.Integral(batch, Solution[batch][0].Density);
            totals[1] += _scheme.Integral(batch, Solution[batch][0].Energy);
        }
        _scheme.World.Reduce(totals, Reduction.Sum);
        double volume = _scheme.Domain.Part.Identity.Volume, density = totals[0] / volume, energy = totals[1] / volume;
        double[] state = [density, .. Enumerable.Repeat(Math.Sqrt(density * energy), TSpace.Dimension), energy];
        return [.. Enumerable.Range(0, _size).Select(i => state[i % state.Length])];
    }
}
