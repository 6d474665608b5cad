using SbmMpi.Elements;
using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>Takes each batch's dU/dt while it is still in the cache. It may overwrite that batch of U.</summary>
internal interface IRateSink<TSpace> where TSpace : struct, ISpace
{
    void Take(int batch, Block<TSpace> rate);
}

/// <summary>The semi-discrete DG operator, U → dU/dt, in one sweep over the batches.</summary>
internal sealed class DgOperator<TSpace> : ISweep where TSpace : struct, ISpace
{
    private readonly Scheme<TSpace> _scheme;
    private readonly FaceFluxes<TSpace> _faces;
    private readonly Expansion<TSpace> _toCell;
    private readonly Contraction<TSpace> _weakForm;
    private readonly Field<TSpace> _values, _fluxes, _rate;

    private Field<TSpace>? _solution;
    private IRateSink<TSpace>? _sink;
    private double _time;

    public DgOperator(Scheme<TSpace> scheme, FaceRecord<TSpace>? record = null)
    {
        Element element = scheme.Element;
        _scheme = scheme;
        _faces = new FaceFluxes<TSpace>(scheme, [1]) { Record = record };
        _toCell = scheme.Expansion(element.CellPoints, element.Degree);

        // The volume and face terms are one product: its columns are the fluxes inside, then those on the faces.
        double[][] matrix = element.WeakDivergence(), lift = element.Lift();
        for (int mode = 0; mode < matrix.Length; mode++)
            matrix[mode] = [.. matrix[mode], .. lift[mode]];
        _weakForm = scheme.Contraction(matrix, [.. scheme.FluxPoints(), element.FacePoints]);
        _values = Field<TSpace>.Scratch(element.CellPoints.Length);
        _fluxes = Field<TSpace>.Scratch(matrix[0].Length);
        _rate = Field<TSpace>.Scratch(element.Modes);
    }

    public CirculationBrake<TSpace>[] Brakes { get; set; } = [];

    /// <summary>Floating-point operations for one interior cell, with the Rusanov flux.</summary>
    public int Operations => _toCell.Operations + _scheme.ToFaces.Operations + _weakForm.Operations
        + _values.Rows * OperationCounts.Fluxes(TSpace.Dimension)
        + _scheme.Element.FacePoints.Length * OperationCounts.Rusanov(TSpace.Dimension);

    /// <inheritdoc cref="Traces{TSpace}.Sweep" path="/param"/>
    public void Apply(Field<TSpace> solution, double time, IRateSink<TSpace> sink, bool exchange = true)
    {
        (_solution, _time, _sink) = (solution, time, sink);
        _faces.Traces.Sweep(this, exchange);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Prepare(int batch) => _faces.Prepare(batch, 0, _solution![batch], _time);

    [MethodImpl(AggressiveOptimization)]
    public void Complete(int batch)
    {
        Block<TSpace> values = _values[0], fluxes = _fluxes[0], rate = _rate[0];
        _faces.Compute(batch, fluxes.From(TSpace.Dimension * _values.Rows));
        _toCell.Apply(_solution![batch], values);
        VolumeFluxes(batch, values, fluxes);
        _scheme.CurvedCells?.ReplaceVolumeFluxes(batch, values, fluxes);
        _weakForm.Apply(fluxes, rate);
        if (_scheme.Source is { } source)
            rate.Accumulate(1, source.At(batch, _time), _rate.Rows);
        _scheme.CurvedCells?.DivideByMass(batch, rate);
        foreach (CirculationBrake<TSpace> brake in Brakes)
            brake.Apply(batch, _solution[batch], rate);
        _sink!.Take(batch, rate);
    }

    /// <summary>The flux along each reference axis, as [axis][point].</summary>
    [MethodImpl(AggressiveOptimization)]
    private void VolumeFluxes(int batch, Block<TSpace> values, Block<TSpace> fluxes)
    {
        Gas gas = _scheme.Gas;
        nint points = _values.Rows;
        Vec<TSpace> alongX = _scheme.Metrics.Gradient(batch, 0), alongY = _scheme.Metrics.Gradient(batch, 1);
        Vec<TSpace> alongZ = TSpace.Dimension == 3 ? _scheme.Metrics.Gradient(batch, 2) : default;
        for (nint q = 0; q < points; q++)
        {
            Flow<TSpace> flow = gas.Flow(values[q]);
            fluxes[q] = flow.Flux(alongX);
            fluxes[points + q] = flow.Flux(alongY);
            if (TSpace.Dimension == 3)
                fluxes[2 * points + q] = flow.Flux(alongZ);
        }
    }
}
