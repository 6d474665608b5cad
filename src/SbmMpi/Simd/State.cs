using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Simd;

/// <summary>The conserved variables in each lane, or anything with their shape: a flux, a mode, a difference.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct State<TSpace>(Lanes density, Vec<TSpace> momentum, Lanes energy)
    where TSpace : struct, ISpace
{
    public readonly Lanes Density = density;
    public readonly Vec<TSpace> Momentum = momentum;
    public readonly Lanes Energy = energy;

    public static int Variables
    {
        [MethodImpl(AggressiveInlining)]
        get => TSpace.Dimension + 2;
    }

    [MethodImpl(AggressiveInlining)]
    public static State<TSpace> operator +(State<TSpace> a, State<TSpace> b) =>
        new(a.Density + b.Density, a.Momentum + b.Momentum, a.Energy + b.Energy);

    [MethodImpl(AggressiveInlining)]
    public static State<TSpace> operator -(State<TSpace> a, State<TSpace> b) =>
        new(a.Density - b.Density, a.Momentum - b.Momentum, a.Energy - b.Energy);

    [MethodImpl(AggressiveInlining)]
    public static State<TSpace> operator *(Lanes s, State<TSpace> a) =>
        new(s * a.Density, s * a.Momentum, s * a.Energy);

    /// <summary>Reads variables that lie a stride apart.</summary>
    [MethodImpl(AggressiveInlining)]
    public static State<TSpace> From(ReadOnlySpan<Lanes> values, int stride) => new(
        values[0],
        new Vec<TSpace>(values[stride], values[2 * stride], values[3 * stride]),
        values[(Variables - 1) * stride]);

    /// <summary>This + s × a.</summary>
    [MethodImpl(AggressiveInlining)]
    public State<TSpace> Plus(Lanes s, State<TSpace> a) =>
        new(MultiplyAdd(s, a.Density, Density), Momentum.Plus(s, a.Momentum), MultiplyAdd(s, a.Energy, Energy));

    [MethodImpl(AggressiveInlining)]
    public Lanes SumOfSquares() => MultiplyAdd(Density, Density, MultiplyAdd(Energy, Energy, Momentum.Dot(Momentum)));

    /// <summary>This, with the other state in the mask's lanes.</summary>
    [MethodImpl(AggressiveInlining)]
    public State<TSpace> With(Lanes mask, State<TSpace> other) => new(
        Select(mask, other.Density, Density), Momentum.With(mask, other.Momentum), Select(mask, other.Energy, Energy));
}
