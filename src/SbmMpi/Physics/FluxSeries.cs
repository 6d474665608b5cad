using System.Numerics;
using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Physics;

/// <summary>
/// One order of the Euler flux of a state that is a power series in time. Order k of a product needs the orders 0 to k
/// of its factors, and no higher. Order 0 is the plain flux.
/// </summary>
internal sealed class FluxSeries<TSpace>(Gas gas, int orders) where TSpace : struct, ISpace
{
    // By order, at one point.
    private readonly Aligned _room = new(orders * Unsafe.SizeOf<Derived>() / Unsafe.SizeOf<Lanes>());

    /// <summary>Floating-point operations at one point.</summary>
    public static int Operations(int order)
    {
        int d = TSpace.Dimension, primitives = (order + 1) * (3 * d + 3) + 1 + 2 * d * order * (order + 1);
        return primitives + d * (d + (order + 1) * (4 * d + 3)) - (order == 0 ? 2 * d : 0);
    }

    /// <param name="states">[order][point].</param>
    /// <param name="fluxes">Along each reference axis, as [axis][point].</param>
    [MethodImpl(AggressiveInlining)]
    public void Flux(
        int order, Block<State<TSpace>> states, nint points, CellGeometry<TSpace> cell, Block<State<TSpace>> fluxes)
    {
        if (order == 0)
            Plain(states, points, cell, fluxes);
        else
            Higher(order, states, points, cell, fluxes);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Plain(Block<State<TSpace>> states, nint points, CellGeometry<TSpace> cell, Block<State<TSpace>> fluxes)
    {
        Gas local = gas;
        Vec<TSpace> alongX = cell.Gradient(0), alongY = cell.Gradient(1), alongZ = cell.Gradient(TSpace.Dimension - 1);
        for (nint q = 0; q < points; q++)
        {
            Flow<TSpace> flow = local.Flow(states[q]);
            fluxes[q] = flow.Flux(alongX);
            fluxes[points + q] = flow.Flux(alongY);
            if (TSpace.Dimension == 3)
                fluxes[2 * points + q] = flow.Flux(alongZ);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private unsafe void Higher(
        nint order, Block<State<TSpace>> states, nint points, CellGeometry<TSpace> cell, Block<State<TSpace>> fluxes)
    {
        var primitives = (Derived*)_room.First;
        Vec<TSpace> alongX = cell.Gradient(0), alongY = cell.Gradient(1), alongZ = cell.Gradient(TSpace.Dimension - 1);
        for (nint q = 0; q < points; q++)
        {
            Block<State<TSpace>> series = states.From(q);
            Lanes inverseDensity = Lanes.One / series[0].Density;
            Lanes pressure = default;
            for (nint k = 0; k <= order; k++)
            {
                // ρu = m gives the next order of u; the kinetic energy is u·m / 2.
                State<TSpace> state = series[k * points];
                Vec<TSpace> rest = state.Momentum;
                Lanes kinetic = default;
                for (nint low = 0, high = k * points; low < k; low++, high -= points)
                {
                    rest = rest.Plus(-series[high].Density, primitives[low].Velocity);
                    kinetic += series[high].Momentum.Dot(primitives[low].Velocity);
                }
                Vec<TSpace> velocity = inverseDensity * rest;
                kinetic += velocity.Dot(series[0].Momentum);
                pressure = gas.GammaLessOne * MultiplyAdd(Vector.Create(-0.5), kinetic, state.Energy);
                primitives[k] = new Derived(velocity, state.Energy + pressure);
            }

            State<TSpace> x = new(default, pressure * alongX, default), y = new(default, pressure * alongY, default);
            State<TSpace> z = new(default, pressure * alongZ, default);
            for (nint k = 0; k <= order; k++)
            {
                var carried = new State<TSpace>(
                    series[k * points].Density, series[k * points].Momentum, primitives[k].Enthalpy);
                Vec<TSpace> velocity = primitives[order - k].Velocity;
                x = x.Plus(velocity.Dot(alongX), carried);
                y = y.Plus(velocity.Dot(alongY), carried);
                z = z.Plus(velocity.Dot(alongZ), carried);
            }
            fluxes[q] = x;
            fluxes[points + q] = y;
            if (TSpace.Dimension == 3)
                fluxes[2 * points + q] = z;
        }
    }

    /// <summary>One order of the velocity, and of the total enthalpy of unit volume, ρE + p.</summary>
    [method: MethodImpl(AggressiveInlining)]
    private readonly struct Derived(Vec<TSpace> velocity, Lanes enthalpy)
    {
        public readonly Vec<TSpace> Velocity = velocity;
        public readonly Lanes Enthalpy = enthalpy;
    }
}
