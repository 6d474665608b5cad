using System.Numerics;

namespace SbmMpi.Expressions;

/// <summary>
/// Sine, cosine and exponential to about one unit in the last place. The framework's vector versions choose their
/// method from all lanes together, which would make a result depend on how the points are partitioned.
/// </summary>
internal static class LaneMath
{
    /// <summary>Adding this rounds a number to an integer, and leaves that integer in the low bits.</summary>
    private const double Rounder = 1.5 * (1L << 52);

    // What π/2 and ln 2 have beyond their nearest doubles.
    private const double HalfPiRest = 6.123233995736766e-17, HalfPiLastRest = -1.4973849048591698e-33;
    private const double Ln2 = 0.6931471805599453, Ln2Rest = 2.3190468138462996e-17;

    private const double LargestAngle = 1e8, LargestExponent = 700;

    public static void Sin(ReadOnlySpan<Lanes> x, Span<Lanes> result) => ShiftedSine(x, 0, result);

    public static void Cos(ReadOnlySpan<Lanes> x, Span<Lanes> result) => ShiftedSine(x, 1, result);

    /// <summary>With x = k ln 2 + r, the result is 2^k times the Taylor series of exp r.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Exp(ReadOnlySpan<Lanes> x, Span<Lanes> result)
    {
        for (int i = 0; i < x.Length; i++)
        {
            Lanes rounded = Fma(x[i], 1 / Ln2, new Lanes(Rounder));
            Lanes k = rounded - new Lanes(Rounder);
            Lanes r = Fma(k, -Ln2Rest, Fma(k, -Ln2, x[i]));
            Lanes series = Horner(new Lanes(1.0 / 6227020800), r, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800);
            series = Horner(series, r, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040);
            series = Horner(series, r, 1.0 / 720, 1.0 / 120, 1.0 / 24);
            series = Fma(Horner(series, r, 1.0 / 6, 0.5, 1), r, Lanes.One);
            result[i] = Vector.AsVectorDouble(Vector.AsVectorInt64(series) + (Vector.AsVectorInt64(rounded) << 52));
            if (!Vector.LessThanAll(Vector.Abs(x[i]), new Lanes(LargestExponent)))
                RedoOutOfRange(Operation.Exp, x[i], LargestExponent, ref result[i]);
        }
    }

    /// <summary>sin(x + quarterTurns π/2). With x = k π/2 + r, it is ± the series of sin r or cos r.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void ShiftedSine(ReadOnlySpan<Lanes> x, long quarterTurns, Span<Lanes> result)
    {
        for (int i = 0; i < x.Length; i++)
        {
            Lanes rounded = Fma(x[i], 2 / Math.PI, new Lanes(Rounder));
            Lanes k = rounded - new Lanes(Rounder);
            Lanes rough = Fma(k, -Math.PI / 2, x[i]);
            Lanes r = rough - k * HalfPiRest;
            Lanes lost = Fma(k, -HalfPiLastRest, Fma(k, -HalfPiRest, rough - r));
            Lanes square = r * r;

            Lanes sine = Fma(square, 1.0 / 355687428096000, new Lanes(-1.0 / 1307674368000));
            sine = Horner(sine, square, 1.0 / 6227020800, -1.0 / 39916800, 1.0 / 362880);
            sine = Horner(sine, square, -1.0 / 5040, 1.0 / 120, -1.0 / 6);
            sine = r + Fma(sine, r * square, lost);

            Lanes cosine = Fma(square, 1.0 / 20922789888000, new Lanes(-1.0 / 87178291200));
            cosine = Horner(cosine, square, 1.0 / 479001600, -1.0 / 3628800, 1.0 / 40320);
            cosine = Horner(cosine, square, -1.0 / 720, 1.0 / 24, -0.5);
            cosine = Lanes.One + Fma(cosine, square, -r * lost);

            Vector<long> quadrant = Vector.AsVectorInt64(rounded) + new Vector<long>(quarterTurns);
            Vector<long> even = Vector.Equals(quadrant & Vector<long>.One, Vector<long>.Zero);
            result[i] = Vector.ConditionalSelect(even, sine, cosine) ^ Vector.AsVectorDouble(quadrant >>> 1 << 63);
            if (!Vector.LessThanAll(Vector.Abs(x[i]), new Lanes(LargestAngle)))
                RedoOutOfRange(quarterTurns == 0 ? Operation.Sin : Operation.Cos, x[i], LargestAngle, ref result[i]);
        }
    }

    /// <summary>Redoes just those lanes whose argument is too large, or not a number.</summary>
    [MethodImpl(NoInlining)]
    private static void RedoOutOfRange(Operation function, in Lanes x, double limit, ref Lanes result)
    {
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            if (!(Math.Abs(x[lane]) < limit))
                result = result.WithElement(lane, function.Apply(x[lane], 0));
        }
    }

    /// <summary>Three more steps of Horner's rule.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Lanes Horner(Lanes sum, Lanes x, double first, double second, double third) =>
        Fma(Fma(Fma(sum, x, new Lanes(first)), x, new Lanes(second)), x, new Lanes(third));

    [MethodImpl(AggressiveInlining)]
    private static Lanes Fma(Lanes a, Lanes b, Lanes c) => Vector.FusedMultiplyAdd(a, b, c);

    [MethodImpl(AggressiveInlining)]
    private static Lanes Fma(Lanes a, double b, Lanes c) => Vector.FusedMultiplyAdd(a, new Lanes(b), c);
}
