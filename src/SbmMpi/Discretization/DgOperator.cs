using SbmMpi.Elements;
using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>Takes each batch's dU/dt while it is still in the cache. It may overwrite that batch of U.</summary>
internal interface IRateSink<TSpace> where TSpace : struct, ISpace
{
    /// <summary>The blocks that <see cref="Take"/> will touch, so that they can be fetched early.</summary>
    (Block<TSpace>, Block<TSpace>) Touches(int batch);

    void Take(int batch, Block<TSpace> rate);
}

/// <summary>The semi-discrete DG operator, U → dU/dt, in one sweep over the batches.</summary>
internal sealed class DgOperator<TSpace> : ISweep where TSpace : struct, ISpace
{
    private readonly Scheme<TSpace> _scheme;
    private readonly FaceFluxes<TSpace> _faces;
    private readonly FluxSeries<TSpace> _flux;
    private readonly Kernel<TSpace> _toCell, _weakForm;
    private readonly Field<TSpace> _rate;
    private readonly int _points;

    private Field<TSpace>? _solution;
    private IRateSink<TSpace>? _sink;
    private double _time;

    public DgOperator(Scheme<TSpace> scheme, FaceRecord<TSpace>? record = null)
    {
        Element element = scheme.Element;
        Point[] points = element.CellPoints;
        (_scheme, _points) = (scheme, points.Length);
        (_faces, _flux) = (new FaceFluxes<TSpace>(scheme, [1], record), new FluxSeries<TSpace>(scheme.Gas, 1));
        _toCell = scheme.Expansion(element.Interpolation(points, element.Degree), points);
        _weakForm = scheme.Contraction(
            element.WeakDivergence(element.CellRule), add: false, [.. Enumerable.Repeat(points, TSpace.Dimension)]);
        _rate = Field<TSpace>.Scratch(element.Modes);
    }

    public CirculationBrake<TSpace>[] Brakes { get; set; } = [];

    /// <summary>Floating-point operations for one interior cell.</summary>
    public int Operations =>
        _toCell.Operations + _points * FluxSeries<TSpace>.Operations(0) + _weakForm.Operations + _faces.Operations;

    /// <inheritdoc cref="Traces{TSpace}.Sweep" path="/param"/>
    public void Apply(Field<TSpace> solution, double time, IRateSink<TSpace> sink, bool exchange = true)
    {
        (_solution, _time, _sink) = (solution, time, sink);
        _faces.Traces.Sweep(this, exchange);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Prepare(int batch, int next)
    {
        _scheme.Boundaries.Prefetch(next);
        _faces.Prepare(batch, 0, _solution![batch], _time, _solution[next]);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Complete(int batch)
    {
        Block<TSpace> values = _scheme.Scratch, fluxes = values.From(_points), rate = _rate[0];
        _scheme.Metrics.Prefetch(batch + 1);
        (Block<TSpace> first, Block<TSpace> second) = _sink!.Touches(batch);
        _toCell.Apply(_solution![batch], values, first);
        _flux.Flux(0, values, _points, _scheme.Metrics[batch], fluxes);
        _scheme.CurvedCells?.ReplaceVolumeFluxes(batch, values, fluxes);
        _weakForm.Apply(fluxes, rate, second);
        _faces.AddTo(batch, rate, _solution[batch + 1]);
        if (_scheme.Source is { } source)
            rate.Accumulate(1, source.At(batch, _time), _rate.Rows);
        _scheme.CurvedCells?.DivideByMass(batch, rate);
        foreach (CirculationBrake<TSpace> brake in Brakes)
            brake.Apply(batch, _solution[batch], rate);
        _sink.Take(batch, rate);
    }
}
