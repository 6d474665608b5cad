using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>
/// The numerical fluxes on a batch's faces, as a weighted sum over some times. Each cell computes all of its own
/// faces, so nothing is scattered and no sum depends on the partition.
/// </summary>
internal sealed class FaceFluxes<TSpace>(Scheme<TSpace> scheme, double[] weights, FaceRecord<TSpace>? record)
    where TSpace : struct, ISpace
{
    private readonly Kernel<TSpace> _lift = scheme.Contraction(
        scheme.Element.Lift(), add: true, scheme.Element.FacePoints);
    private readonly int _points = scheme.Element.FaceRule.Count;

    public Traces<TSpace> Traces { get; } = new(scheme.World, scheme.Domain, scheme.Element.FaceRule, weights.Length);

    /// <summary>Floating-point operations for one interior cell, with the Rusanov flux.</summary>
    public int Operations => _lift.Operations + weights.Length
        * (scheme.ToFaces.Operations + scheme.Element.FacePoints.Length * Rusanov.Operations(TSpace.Dimension));

    /// <summary>Takes a batch's modes at one of the times, in their order.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Prepare(int batch, int index, Block<TSpace> modes, double time, Block<TSpace> ahead)
    {
        Block<TSpace> traces = scheme.Scratch;
        scheme.ToFaces.Apply(modes, traces, ahead);
        Traces.Put(batch, index, traces);
        scheme.Boundaries.Accumulate(batch, modes, traces, time, weights[index], add: index > 0);
    }

    /// <summary>Adds the faces' part of dU/dt.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddTo(int batch, Block<TSpace> rate, Block<TSpace> ahead)
    {
        // Face area / volume × flux, as [face][point], and then the two sides of one face.
        Block<TSpace> fluxes = scheme.Scratch;
        Block<TSpace> inside = fluxes.From((TSpace.Dimension + 1) * _points), outside = inside.From(_points + 1);
        for (int face = 0; face <= TSpace.Dimension; face++)
        {
            for (int index = 0; index < weights.Length; index++)
            {
                Traces.Get(batch, face, index, inside, outside);
                if (index == weights.Length - 1)
                    record?.MeasureJumps(batch, face, inside, outside);
                scheme.Riemann.Fluxes(
                    inside, outside, _points, scheme.Metrics[batch], face, weights[index], index > 0,
                    fluxes.From(face * _points));
            }
        }
        scheme.Boundaries.Overwrite(batch, fluxes);
        record?.Add(batch, fluxes);
        _lift.Apply(fluxes, rate, ahead);
    }
}
