using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Physics;

/// <summary>
/// The Euler flux of a state that is a power series in time, at some points, one order after the other. Order k of a
/// product needs orders 0 to k of its factors and no higher, so earlier orders are kept and never recomputed.
/// </summary>
internal sealed class FluxSeries<TSpace>(Gas gas, int points, int orders) where TSpace : struct, ISpace
{
    // [order][point]: the state, and then its primitives in a state's shape: 1/ρ (at order 0), velocity and E + p.
    private readonly Field<TSpace> _states = Field<TSpace>.Scratch(orders * points);
    private readonly Field<TSpace> _primitives = Field<TSpace>.Scratch(orders * points);

    // [order][point]: pressure, and the velocity along each axis.
    private readonly Field<TSpace> _speeds = Field<TSpace>.Scratch(orders * points);

    /// <summary>Where the caller puts an order of the state.</summary>
    public Block<TSpace> States(int order) => _states[0].From(order * points);

    /// <summary>Floating-point operations at one point, for an order of the flux along every axis.</summary>
    public static int Operations(int order)
    {
        int d = TSpace.Dimension;
        return OperationCounts.Primitives(d) + 1 + 4 * d * order + d * (4 * d - 1 + 2 * (d + 2) * (order + 1));
    }

    /// <summary>
    /// Takes in an order of the state, after all lower ones. The axes are the directions of the fluxes.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Advance(int order, ReadOnlySpan<Vec<TSpace>> axes)
    {
        Block<TSpace> states = _states[0], primitives = _primitives[0], speeds = _speeds[0];
        nint stride = points, top = order * stride;
        Vec<TSpace> alongX = axes[0], alongY = axes[1], alongZ = axes[^1];
        for (nint q = 0; q < stride; q++)
        {
            // ρu = m gives the new order of u; the kinetic energy is u·m / 2.
            Vec<TSpace> rest = states[top + q].Momentum;
            Lanes kinetic = default;
            for (nint low = q, high = top + q; high > q; low += stride, high -= stride)
            {
                rest = rest.Plus(-states[high].Density, primitives[low].Momentum);
                kinetic += states[high].Momentum.Dot(primitives[low].Momentum);
            }
            Lanes volume = order == 0 ? Lanes.One / states[q].Density : primitives[q].Density;
            Vec<TSpace> velocity = volume * rest;
            Lanes energy = states[top + q].Energy;
            Lanes pressure =
                gas.GammaLessOne * MultiplyAdd(new Lanes(-0.5), kinetic + velocity.Dot(states[q].Momentum), energy);

            primitives[top + q] = new State<TSpace>(volume, velocity, energy + pressure);
            var along = new Vec<TSpace>(velocity.Dot(alongX), velocity.Dot(alongY), velocity.Dot(alongZ));
            speeds[top + q] = new State<TSpace>(pressure, along, default);
        }
    }

    /// <summary>An order of the flux along one axis, which is also added to a mean with a weight.</summary>
    [MethodImpl(AggressiveOptimization)]
    public unsafe void Flux(int order, int axis, in Vec<TSpace> direction, Block<TSpace> flux, Block<TSpace> mean)
    {
        Block<TSpace> states = _states[0], primitives = _primitives[0], speeds = _speeds[0];
        nint stride = points, top = order * stride;
        var weight = new Lanes(1.0 / (order + 1));
        Vec<TSpace> normal = direction;
        for (nint q = 0; q < stride; q++)
        {
            var sum = new State<TSpace>(default, speeds[top + q].Density * normal, default);
            for (nint low = q, high = top + q; high >= q; low += stride, high -= stride)
            {
                var carried = new State<TSpace>(states[low].Density, states[low].Momentum, primitives[low].Energy);
                sum = sum.Plus(speeds.From(high).First[1 + axis], carried);
            }
            flux[q] = sum;
            mean[q] = order == 0 ? sum : mean[q].Plus(weight, sum);
        }
    }
}
