using System.Numerics;
using SbmMpi.Discretization;
using SbmMpi.Elements;
using SbmMpi.Expressions;
using SbmMpi.Parallel;
using SbmMpi.Physics;
using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Output;

/// <summary>Norms and extremes of a solution, over the whole mesh, by a rule of degree 2p + 4.</summary>
/// <param name="L2">By conserved variable, not divided by the volume. Null without an exact solution.</param>
/// <param name="EntropyError">The RMS of s/s∞ − 1.</param>
internal sealed record Measures(
    double[]? L2, double[]? LInfinity, double MinimumDensity, double MinimumPressure, double? EntropyError)
{
    /// <summary>Collective.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static Measures Of<TSpace>(FlowField<TSpace> flow, Expression[]? exact, double? entropy)
        where TSpace : struct, ISpace
    {
        Scheme<TSpace> scheme = flow.Scheme;
        Quadrature rule = scheme.Element.FineRule();
        Point[] points = scheme.Element.Reference.At(rule);
        int variables = State<TSpace>.Variables;
        var sampler = new Sampler<TSpace>(
            scheme.Domain, exact ?? [.. Enumerable.Repeat((Expression)0, variables)], points);
        var toPoints = new SparseMatrix<TSpace>(scheme.Element.Interpolation(points, scheme.Element.Degree));
        int[] subcells = flow.Limiter is { } limiter ? Array.ConvertAll(points, limiter.Grid.Find) : [];
        Field<TSpace> scratch = Field<TSpace>.Scratch(points.Length);

        // Sums: the squared errors, that of the entropy, and the volume. Maxima: the errors, −density and −pressure.
        Lanes[] sums = new Lanes[variables + 2], maxima = new Lanes[variables + 2];
        maxima[^2] = maxima[^1] = new Lanes(double.MinValue);
        for (int batch = 0; batch < scheme.Batches; batch++)
        {
            Block<TSpace> values = scratch[0], errors = sampler.Sample(batch, flow.Time);
            toPoints.Multiply(flow.Modes[batch], values);
            if (flow.Limiter != null)
            {
                Block<TSpace> means = flow.Means(batch);
                Lanes limited = flow.LimitedLanes(batch);
                for (int q = 0; q < points.Length; q++)
                    values[q] = values[q].With(limited, means[subcells[q]]);
                Lowest(scheme.Gas, means, flow.Limiter.Grid.Count, maxima);
            }
            else
            {
                Lowest(scheme.Gas, values, points.Length, maxima);
            }

            errors.Accumulate(-1, values, points.Length);
            for (int q = 0; q < points.Length; q++)
            {
                Lanes weight = scheme.RealLanes(batch) & (rule.Weights[q] * sampler.Volumes[q]);
                Span<Lanes> error = errors.From(q).Span(1);
                for (int v = 0; v < variables; v++)
                    (sums[v], maxima[v]) = (sums[v] + weight * error[v] * error[v], Max(maxima[v], Abs(error[v])));
                Lanes excess = entropy == null ? default : Entropy(scheme.Gas, values[q]) / entropy.Value - Lanes.One;
                (sums[^2], sums[^1]) = (sums[^2] + weight * excess * excess, sums[^1] + weight);
            }
        }

        double[] sum = Array.ConvertAll(sums, Vector.Sum), largest = Array.ConvertAll(maxima, Largest);
        scheme.World.Reduce(sum, Reduction.Sum);
        scheme.World.Reduce(largest, Reduction.Max);
        return new Measures(
            exact == null ? null : Array.ConvertAll(sum[..variables], Math.Sqrt),
            exact == null ? null : largest[..variables],
            -largest[^2],
            -largest[^1],
            entropy == null ? null : Math.Sqrt(sum[^2] / sum[^1]));
    }

    /// <summary>The integral of each conserved variable. Collective.</summary>
    public static double[] Totals<TSpace>(FlowField<TSpace> flow) where TSpace : struct, ISpace
    {
        Scheme<TSpace> scheme = flow.Scheme;
        Quadrature rule = scheme.Element.FineRule();
        double[] totals = new double[State<TSpace>.Variables],
            lost = new double[totals.Length],
            modes = new double[scheme.CellLength];
        void Add(double weight, ReadOnlySpan<double> basis)
        {
            // Compensated, so that a million cells still show conservation to round-off.
            for (int i = 0; i < basis.Length * totals.Length; i++)
            {
                int v = i % totals.Length;
                double term = weight * basis[i / totals.Length] * modes[i] - lost[v], sum = totals[v] + term;
                (lost[v], totals[v]) = (sum - totals[v] - term, sum);
            }
        }

        for (int cell = 0; cell < scheme.Cells; cell++)
        {
            flow.Modes.Read(cell, modes);
            if (!scheme.Domain.IsCurved(cell))
            {
                Add(scheme.Domain.Map(cell).Volume, [1]);
                continue;
            }
            foreach ((int q, Point point) in scheme.Element.Reference.At(rule).Index())
                Add(rule.Weights[q] * scheme.Domain.Tangent(cell, point).Volume, scheme.Element.Basis.Values(point));
        }
        scheme.World.Reduce(totals, Reduction.Sum);
        return totals;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Lowest<TSpace>(Gas gas, Block<TSpace> states, int count, Lanes[] maxima)
        where TSpace : struct, ISpace
    {
        for (int i = 0; i < count; i++)
            (maxima[^2], maxima[^1]) = (
                Max(maxima[^2], -states[i].Density), Max(maxima[^1], -gas.Flow(states[i]).Pressure));
    }

    [MethodImpl(AggressiveOptimization)]
    private static Lanes Entropy<TSpace>(Gas gas, in State<TSpace> state) where TSpace : struct, ISpace =>
        gas.Flow(state).Pressure / Pow(state.Density, gas.Gamma);
}
