using SbmMpi.Physics;
using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Discretization;

/// <summary>What a limiter needs to know of a step's faces: their mean flux, and how smooth the solution was.</summary>
internal sealed class FaceRecord<TSpace>(Scheme<TSpace> scheme) where TSpace : struct, ISpace
{
    private double _weight = 1;
    private bool _add;

    /// <summary>Face area / volume × flux, averaged over the step.</summary>
    public Field<State<TSpace>> Fluxes { get; } = new(scheme.Cells, scheme.Element.FacePoints.Length);

    /// <summary>For each batch, the largest relative jump of density or energy across a face.</summary>
    public Lanes[] Jumps { get; } = new Lanes[scheme.Batches];

    /// <summary>
    /// For each batch, the mean of ∇·u by the neighbours' velocities on the faces, so that a shock on a face counts.
    /// </summary>
    public Lanes[] Divergences { get; } = new Lanes[scheme.Batches];

    /// <summary>For a step of several sweeps: the next one's share of the mean.</summary>
    public void BeginStage(int stage, double weight)
    {
        _add = stage > 0;
        _weight = weight;
    }

    public void Add(int batch, Block<State<TSpace>> fluxes) =>
        Fluxes[batch].Accumulate(_weight, fluxes, Fluxes.Rows, _add);

    [MethodImpl(AggressiveOptimization)]
    public void MeasureJumps(int batch, int face, Block<State<TSpace>> inside, Block<State<TSpace>> outside)
    {
        double[] weights = scheme.Element.FaceRule.Weights;
        Vec<TSpace> normal = scheme.Metrics[batch].Normal(face);
        Lanes density = default, energy = default, speed = default;
        for (int k = 0; k < weights.Length; k++)
        {
            speed += weights[k] * outside[k].Momentum.Dot(normal) / outside[k].Density;
            density = Max(density, Abs(outside[k].Density - inside[k].Density));
            energy = Max(energy, Abs(outside[k].Energy - inside[k].Energy));
        }
        Lanes jump = Max(density / Abs(inside[0].Density), energy / Abs(inside[0].Energy));
        Jumps[batch] = face == 0 ? jump : Max(Jumps[batch], jump);
        Lanes outflow = scheme.Metrics[batch].Scale(face) * speed;
        Divergences[batch] = face == 0 ? outflow : Divergences[batch] + outflow;
    }
}
