using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Limiting;

/// <summary>
/// The primitive variables, or differences of them. They are as wide as a state, so blocks store them as its rows.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Primitives<TSpace>(Lanes density, Vec<TSpace> velocity, Lanes pressure)
    where TSpace : struct, ISpace
{
    public readonly Lanes Density = density;
    public readonly Vec<TSpace> Velocity = velocity;
    public readonly Lanes Pressure = pressure;

    [MethodImpl(AggressiveInlining)]
    public static Primitives<TSpace> FromRow(State<TSpace> row) => new(row.Density, row.Momentum, row.Energy);

    [MethodImpl(AggressiveInlining)]
    public State<TSpace> ToRow() => new(Density, Velocity, Pressure);
}
