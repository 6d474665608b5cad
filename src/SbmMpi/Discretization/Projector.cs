using SbmMpi.Elements;
using SbmMpi.Expressions;
using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>The moments of a state given by expressions against the modes, over the straight cell's volume.</summary>
internal sealed class Projector<TSpace>(
    Domain domain, Metrics<TSpace> metrics, Element element, Quadrature rule, Expression[] state)
    where TSpace : struct, ISpace
{
    private readonly SparseMatrix<State<TSpace>> _projection = new(element.Projection(rule));

    public Sampler<TSpace> Sampler { get; } = new(domain, state, element.Reference.At(rule));

    public void Project(int batch, double time, Block<State<TSpace>> modes)
    {
        Sampler.Sample(batch, time);
        ProjectSample(batch, modes);
    }

    /// <summary>Projects the values that the sampler holds.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void ProjectSample(int batch, Block<State<TSpace>> modes)
    {
        Block<State<TSpace>> values = Sampler.Values;
        for (int q = 0; q < rule.Count && domain is CurvedDomain; q++)
            values[q] = Sampler.Volumes[q] / metrics[batch].Volume * values[q];
        _projection.Multiply(values, modes);
    }
}
