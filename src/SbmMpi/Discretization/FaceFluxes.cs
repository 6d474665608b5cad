using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>
/// The numerical fluxes on a batch's faces, as a weighted sum over some times. Each cell computes all of its own
/// faces, so nothing is scattered and no sum depends on the partition.
/// </summary>
internal sealed class FaceFluxes<TSpace>(Scheme<TSpace> scheme, double[] weights) where TSpace : struct, ISpace
{
    private readonly Field<TSpace> _later = Field<TSpace>.Scratch(scheme.Element.FacePoints.Length);
    private readonly int _points = scheme.Element.FaceRule.Count;

    public Traces<TSpace> Traces { get; } = new(scheme.World, scheme.Domain, scheme.Element.FaceRule, weights.Length);

    /// <summary>Where a limiter wants the fluxes kept.</summary>
    public FaceRecord<TSpace>? Record { get; init; }

    /// <summary>Takes a batch's modes at one of the times, in their order.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Prepare(int batch, int index, Block<TSpace> modes, double time)
    {
        Block<TSpace> traces = Traces.Of(batch, index);
        scheme.ToFaces.Apply(modes, traces);
        scheme.Boundaries.Accumulate(batch, modes, traces, time, weights[index], add: index > 0);
    }

    /// <summary>Face area / volume × flux, as [face][point].</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Compute(int batch, Block<TSpace> fluxes)
    {
        for (int index = 0; index < weights.Length; index++)
        {
            Block<TSpace> inside = Traces.Of(batch, index), outside = index == 0 ? fluxes : _later[0];
            Traces.Across(batch, index, outside);
            if (index == weights.Length - 1)
                Record?.MeasureJumps(batch, inside, outside);
            for (int face = 0; face <= TSpace.Dimension; face++)
            {
                scheme.Riemann.Fluxes(
                    inside.From(face * _points),
                    outside.From(face * _points),
                    _points,
                    scheme.Metrics.Normal(batch, face),
                    weights[index] * scheme.Metrics.Scale(batch, face));
            }
            if (index > 0)
                fluxes.Accumulate(1, outside, _later.Rows);
        }
        scheme.Boundaries.Overwrite(batch, fluxes);
        Record?.Add(batch, fluxes);
    }
}
