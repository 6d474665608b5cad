using SbmMpi.Discretization;
using SbmMpi.Output;
using SbmMpi.Simd;
using SbmMpi.Stepping;

namespace SbmMpi.Studies;

/// <summary>
/// How fast the most unstable disturbance of a flow grows, by power iteration on the solver's own step. The flow is
/// frozen, so the rate tends to the largest real part among the eigenvalues of the linearised scheme. For one rank.
/// </summary>
internal static class Growth
{
    private const double Size = 1e-7;

    // Past this many e-foldings the rate is plain.
    private const double Plain = 15;

    /// <returns>E-foldings in a unit of time, over the second half of the duration.</returns>
    public static double Rate<TSpace>(FlowField<TSpace> flow, TimeMethod method, double duration)
        where TSpace : struct, ISpace
    {
        Scheme<TSpace> scheme = flow.Scheme;
        var march = new TimeMarch<TSpace>(scheme, flow.Modes, null, method, null, double.MaxValue);
        double[] frozen = [.. Enumerable.Range(0, scheme.Batches).SelectMany(batch => Values(flow.Modes, batch).ToArray())];
        march.Begin();
        march.Step(double.MaxValue, Wishes.None);
        double step = march.Time;
        double[] undisturbed = Values(march.Solution, scheme.Batches, true).ToArray();

        var random = new Random(1);
        double[] disturbance = Array.ConvertAll(frozen, _ => random.NextDouble() - 0.5);
        List<double> foldings = [0];
        double norm = System.Numerics.Tensors.TensorPrimitives.Norm<double>(disturbance);
        while (foldings.Count * step < duration && foldings[^1] < Plain && foldings.Count < 40000)
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd<double>(disturbance, Size / norm, frozen, Values(march.Solution, scheme.Batches, true));
            march.Stepper.Step(0, step);
            System.Numerics.Tensors.TensorPrimitives.Subtract<double>(Values(march.Solution, scheme.Batches, true), undisturbed, disturbance);
            norm = System.Numerics.Tensors.TensorPrimitives.Norm<double>(disturbance);
            foldings.Add(foldings[^1] + Math.Log(norm / Size));
        }
        int half = foldings.Count / 2;
        return (foldings[^1] - foldings[half - 1]) / ((foldings.Count - half) * step);
    }

    private static Span<double> Values<TSpace>(Field<TSpace> field, int batch, bool all = false) where TSpace : struct, ISpace =>
        System.Runtime.InteropServices.MemoryMarshal.Cast<Lanes, double>(all ? field[0].Span(batch * field.Rows) : field[batch].Span(field.Rows));
}
