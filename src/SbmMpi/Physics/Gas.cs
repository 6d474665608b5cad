using System.Numerics;
using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Physics;

/// <summary>A perfect gas, p = (γ − 1) ρe.</summary>
internal readonly struct Gas(double gamma)
{
    public readonly double Gamma = gamma, GammaLessOne = gamma - 1;

    [MethodImpl(AggressiveInlining)]
    public Flow<TSpace> Flow<TSpace>(State<TSpace> state) where TSpace : struct, ISpace
    {
        Lanes volume = Lanes.One / state.Density;
        Vec<TSpace> velocity = volume * state.Momentum;
        Lanes heat = MultiplyAdd(Vector.Create(-0.5), velocity.Dot(state.Momentum), state.Energy);
        Lanes pressure = GammaLessOne * heat;
        return new Flow<TSpace>(state, velocity, pressure, Gamma * pressure * volume);
    }

    [MethodImpl(AggressiveInlining)]
    public State<TSpace> Conserved<TSpace>(Lanes density, Vec<TSpace> velocity, Lanes pressure)
        where TSpace : struct, ISpace =>
        new(density, density * velocity, 1 / GammaLessOne * pressure + 0.5 * density * velocity.Dot(velocity));
}
