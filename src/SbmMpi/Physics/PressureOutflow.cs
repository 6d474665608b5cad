using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Physics;

/// <summary>
/// An outlet at the given state's pressure. The change of pressure is carried by the one acoustic wave that enters,
/// so entropy, tangential velocity and the leaving invariant are kept. Where the flow is supersonic, none enters.
/// </summary>
internal sealed class PressureOutflow<TSpace>(Gas gas, RiemannSolver<TSpace> riemann) : OpenBoundary<TSpace>(riemann)
    where TSpace : struct, ISpace
{
    [MethodImpl(AggressiveOptimization)]
    protected override State<TSpace> Ghost(in State<TSpace> inside, in State<TSpace> given, in Vec<TSpace> normal)
    {
        Flow<TSpace> near = gas.Flow(inside);
        Lanes ratio = gas.Flow(given).Pressure / near.Pressure;
        Lanes soundSquared = near.SoundSquared * Pow(ratio, gas.GammaLessOne / gas.Gamma);
        Vec<TSpace> velocity = near.Velocity.Plus(2 / gas.GammaLessOne * (near.Sound - Sqrt(soundSquared)), normal);
        return Isentrope
            .State(gas, near, soundSquared, velocity)
            .With(Less(near.Sound, near.Speed(normal)), inside);
    }
}
