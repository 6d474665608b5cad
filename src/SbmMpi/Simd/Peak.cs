using System.Diagnostics;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Simd;

/// <summary>The most that this core can compute: fused multiply-adds on registers, in independent chains.</summary>
internal static class Peak
{
    private const int Rounds = 2_000_000, Chains = 12;

    /// <summary>Floating-point operations a second.</summary>
    public static double Measure()
    {
        long start = Stopwatch.GetTimestamp();
        Spin(1.0 / start);
        return 2.0 * Chains * Lanes.Count * Rounds / Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    // Apart from the clock: a call would make the JIT keep the sums in memory.
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private static double Spin(double seed)
    {
        Lanes x = System.Numerics.Vector.Create(seed), y = x + x;
        Lanes a = y + x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x;
        Lanes g = f + x, h = g + x, i = h + x, j = i + x, k = j + x, l = k + x;
        for (int round = 0; round < Rounds; round++)
        {
            Advance(x, y, ref a, ref b, ref c, ref d);
            Advance(x, y, ref e, ref f, ref g, ref h);
            Advance(x, y, ref i, ref j, ref k, ref l);
        }
        return (a + b + c + d + e + f + g + h + i + j + k + l)[0];
    }

    [MethodImpl(AggressiveInlining)]
    private static void Advance(Lanes x, Lanes y, ref Lanes a, ref Lanes b, ref Lanes c, ref Lanes d)
    {
        a = MultiplyAdd(x, y, a);
        b = MultiplyAdd(x, y, b);
        c = MultiplyAdd(x, y, c);
        d = MultiplyAdd(x, y, d);
    }
}
