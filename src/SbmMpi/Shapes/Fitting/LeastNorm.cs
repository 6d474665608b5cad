using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SbmMpi.Shapes.Fitting;

/// <summary>
/// The shortest solution of fewer equations than unknowns. There is one such system for every curved face, which is
/// too many for a general library. The vector width is fixed so that sums are the same on every machine.
/// </summary>
internal static class LeastNorm
{
    /// <summary>Modified Gram-Schmidt on the rows, which it overwrites, as it does the right-hand sides.</summary>
    public static double[] Solve(double[][] rows, double[] sides)
    {
        double[] squares = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            squares[i] = Dot(rows[i], rows[i]);
            for (int later = i + 1; later < rows.Length; later++)
            {
                double overlap = Dot(rows[later], rows[i]) / squares[i];
                AddMultiple(rows[later], -overlap, rows[i]);
                sides[later] -= overlap * sides[i];
            }
        }

        // Summing backwards, less what is there already, makes up for the orthogonality lost to round-off.
        double[] solution = new double[rows[0].Length];
        for (int i = rows.Length - 1; i >= 0; i--)
            AddMultiple(solution, (sides[i] - Dot(rows[i], solution)) / squares[i], rows[i]);
        return solution;
    }

    [MethodImpl(AggressiveOptimization)]
    private static double Dot(double[] a, double[] b)
    {
        Span<Vector256<double>> left = Vectors(a), right = Vectors(b);
        var sums = Vector256<double>.Zero;
        for (int i = 0; i < left.Length; i++)
            sums += left[i] * right[i];
        double sum = sums[0] + sums[1] + sums[2] + sums[3];
        for (int i = left.Length * Vector256<double>.Count; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void AddMultiple(double[] target, double factor, double[] source)
    {
        Span<Vector256<double>> to = Vectors(target), from = Vectors(source);
        for (int i = 0; i < to.Length; i++)
            to[i] += factor * from[i];
        for (int i = to.Length * Vector256<double>.Count; i < target.Length; i++)
            target[i] += factor * source[i];
    }

    private static Span<Vector256<double>> Vectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values);
}
