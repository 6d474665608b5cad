using SbmMpi.Simd;

namespace SbmMpi.Physics;

/// <summary>
/// A boundary that the flow crosses. Its ghost state is formed on the true boundary, and shifted back to the mesh
/// face by the cell's own polynomial (Ciallella et al., section 4.1).
/// </summary>
internal abstract class OpenBoundary<TSpace>(RiemannSolver<TSpace> riemann) : BoundaryCondition<TSpace>
    where TSpace : struct, ISpace
{
    [MethodImpl(AggressiveOptimization)]
    public sealed override State<TSpace> Flux(in BoundaryPoint<TSpace> point)
    {
        State<TSpace> given = State<TSpace>.From(point.Data, point.Stride);
        State<TSpace> ghost = Ghost(point.Inside + point.Shift, given, point.TrueNormal);
        return riemann.Flux(point.Inside, ghost - point.Shift, point.Normal);
    }

    protected abstract State<TSpace> Ghost(in State<TSpace> inside, in State<TSpace> given, in Vec<TSpace> normal);
}

/// <summary>The whole outside state is given.</summary>
internal sealed class Dirichlet<TSpace>(RiemannSolver<TSpace> riemann) : OpenBoundary<TSpace>(riemann)
    where TSpace : struct, ISpace
{
    [MethodImpl(AggressiveOptimization)]
    protected override State<TSpace> Ghost(in State<TSpace> inside, in State<TSpace> given, in Vec<TSpace> normal) =>
        given;
}

/// <summary>Every wave leaves, so nothing is given and there is nothing to correct.</summary>
internal sealed class SupersonicOutflow<TSpace>(Gas gas) : BoundaryCondition<TSpace> where TSpace : struct, ISpace
{
    [MethodImpl(AggressiveOptimization)]
    public override State<TSpace> Flux(in BoundaryPoint<TSpace> point) => gas.Flow(point.Inside).Flux(point.Normal);
}
