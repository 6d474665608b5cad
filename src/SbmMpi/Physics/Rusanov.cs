using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Physics;

/// <summary>Rusanov's flux: the mean of the two fluxes, less the jump times half the fastest wave speed.</summary>
internal readonly struct Rusanov : IRiemannFlux
{
    /// <summary>Floating-point operations for the scaled flux at one point.</summary>
    public static int Operations(int dimension) => 15 * dimension + 26;

    [MethodImpl(AggressiveInlining)]
    public static State<TSpace> Flux<TSpace>(
        Gas gas, Flow<TSpace> inside, Flow<TSpace> outside, Vec<TSpace> normal, Lanes scale)
        where TSpace : struct, ISpace
    {
        Lanes speedIn = inside.Speed(normal), speedOut = outside.Speed(normal), half = 0.5 * scale;
        Lanes fastest = Max(Abs(speedOut) + outside.Sound, Abs(speedIn) + inside.Sound);

        // Grouped by state: F·n = (u·n) U + p (0, n, u·n).
        var pressure = new State<TSpace>(
            default,
            half * (inside.Pressure + outside.Pressure) * normal,
            half * MultiplyAdd(inside.Pressure, speedIn, outside.Pressure * speedOut));
        return pressure.Plus(half * (speedIn + fastest), inside.State).Plus(half * (speedOut - fastest), outside.State);
    }
}
