using System.Numerics;
using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Physics;

/// <summary>Rusanov's flux: the mean of the two fluxes, less the jump times half the fastest wave speed.</summary>
internal readonly struct Rusanov : IRiemannFlux
{
    /// <summary>Floating-point operations for the scaled flux at one point.</summary>
    public static int Operations(int dimension) => 15 * dimension + 26;

    [MethodImpl(AggressiveInlining)]
    public static State<TSpace> Flux<TSpace>(Gas gas, Flow<TSpace> inside, Flow<TSpace> outside, Vec<TSpace> normal)
        where TSpace : struct, ISpace
    {
        Lanes speedIn = inside.Velocity.Dot(normal), speedOut = outside.Velocity.Dot(normal);
        Lanes fastest = Max(Abs(speedOut) + outside.Sound, Abs(speedIn) + inside.Sound);

        // Grouped by state: F·n = (u·n) U + p (0, n, u·n).
        var pressure = new State<TSpace>(
            default,
            (inside.Pressure + outside.Pressure) * normal,
            MultiplyAdd(inside.Pressure, speedIn, outside.Pressure * speedOut));
        return Vector.Create(0.5)
            * pressure.Plus(speedIn + fastest, inside.State).Plus(speedOut - fastest, outside.State);
    }
}
