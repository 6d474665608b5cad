using SbmMpi.Discretization;
using SbmMpi.Elements;
using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Stepping;

/// <summary>
/// ADER's cell-local predictor, q = Σ U_k τ^k over the step 0 ≤ τ ≤ 1, of total degree N in space and time.
/// It is the Picard iteration q ← U + Δt ∫ (S − div F(q)) dτ on truncated power series. Pass k makes U_(k+1) final and
/// leaves the lower orders as they are, so it computes only that one, and only to degree N − k − 1 in space.
/// </summary>
internal sealed class Predictor<TSpace> where TSpace : struct, ISpace
{
    private readonly Scheme<TSpace> _scheme;
    private readonly FluxSeries<TSpace> _series;
    private readonly SourceSeries<TSpace>? _source;
    private readonly Expansion<TSpace>[] _toCell;
    private readonly Contraction<TSpace>[] _divergence;
    private readonly Contraction<TSpace> _weakDivergence;
    private readonly Field<TSpace> _orders, _flux, _meanFlux;
    private readonly Vec<TSpace>[] _axes = new Vec<TSpace>[TSpace.Dimension];
    private readonly int[] _modes;
    private readonly int _degree, _points;

    public Predictor(Scheme<TSpace> scheme)
    {
        Element element = scheme.Element;
        (_scheme, _degree, _points) = (scheme, element.Degree, element.CellPoints.Length);
        _series = new FluxSeries<TSpace>(scheme.Gas, _points, _degree + 1);
        _source = scheme.Source == null ? null : new SourceSeries<TSpace>(scheme.Source, element);
        (_modes, _toCell, _divergence) = (
            new int[_degree + 1], new Expansion<TSpace>[_degree + 1], new Contraction<TSpace>[_degree]);
        for (int order = 0; order <= _degree; order++)
        {
            _modes[order] = Basis.CountOf(TSpace.Dimension, _degree - order);
            _toCell[order] = scheme.Expansion(element.CellPoints, _degree - order);
            if (order < _degree)
                _divergence[order] = scheme.Contraction(element.StrongDivergence(_degree - order), scheme.FluxPoints());
        }
        _weakDivergence = scheme.Contraction(element.WeakDivergence(), scheme.FluxPoints());
        _orders = Field<TSpace>.Scratch((_degree + 1) * element.Modes);
        (_flux, _meanFlux) = (
            Field<TSpace>.Scratch(TSpace.Dimension * _points), Field<TSpace>.Scratch(TSpace.Dimension * _points));
    }

    /// <summary>Floating-point operations of <see cref="Predict"/> for one cell, without a source.</summary>
    public int Operations => _weakDivergence.Operations + _divergence.Sum(matrix => matrix.Operations)
        + _toCell.Select((matrix, order) => matrix.Operations + _points * FluxSeries<TSpace>.Operations(order)).Sum()
        + (_modes[1..].Sum() + 2 * _degree * _flux.Rows) * State<TSpace>.Variables;

    /// <summary>Floating-point operations of <see cref="Evaluate"/> for one cell.</summary>
    public int EvaluationOperations => 2 * _modes[1..].Sum() * State<TSpace>.Variables;

    /// <summary>Predicts a batch, and gives the part of its mean dU/dt that needs no neighbour.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Predict(int batch, Block<TSpace> modes, double time, double step, Block<TSpace> rate)
    {
        for (int axis = 0; axis < _axes.Length; axis++)
            _axes[axis] = _scheme.Metrics.Gradient(batch, axis);
        _source?.Expand(batch, time, step);
        for (int order = 0; order <= _degree; order++)
        {
            _toCell[order].Apply(order == 0 ? modes : Order(order), _series.States(order));
            _series.Advance(order, _axes);
            for (int axis = 0; axis < _axes.Length; axis++)
                _series.Flux(
                    order, axis, _axes[axis], _flux[0].From(axis * _points), _meanFlux[0].From(axis * _points));
            if (order == _degree)
                break;

            Block<TSpace> next = Order(order + 1);
            _divergence[order].Apply(_flux[0], next);
            _source?.AddOrder(order, next, _modes[order + 1]);
            next.Accumulate(step / (order + 1), next, _modes[order + 1], add: false);
        }
        _weakDivergence.Apply(_meanFlux[0], rate);
        _source?.AddMean(rate);
    }

    /// <summary>The modes of the last prediction at a fraction of the step. They last until the next call.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Block<TSpace> Evaluate(Block<TSpace> modes, double fraction)
    {
        Block<TSpace> result = Order(0);
        result.CopyFrom(modes, _modes[0]);
        double power = 1;
        for (int order = 1; order <= _degree; order++)
            result.Accumulate(power *= fraction, Order(order), _modes[order]);
        return result;
    }

    private Block<TSpace> Order(int order) => _orders[0].From(order * _modes[0]);
}
