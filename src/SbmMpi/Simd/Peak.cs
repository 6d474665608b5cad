using System.Diagnostics;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Simd;

/// <summary>
/// Measures the most that this core can compute: fused multiply-adds on registers, in independent chains.
/// </summary>
internal static class Peak
{
    private const int Rounds = 2_000_000, Chains = 12;

    /// <summary>Floating-point operations a second.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double Measure()
    {
        long start = Stopwatch.GetTimestamp();
        Lanes x = new(1.0 / start), y = x + x;
        Lanes a = x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x;
        Lanes g = f + x, h = g + x, i = h + x, j = i + x, k = j + x, l = k + x;
        for (int round = 0; round < Rounds; round++)
        {
            (a, b, c, d) = (MultiplyAdd(x, y, a), MultiplyAdd(x, y, b), MultiplyAdd(x, y, c), MultiplyAdd(x, y, d));
            (e, f, g, h) = (MultiplyAdd(x, y, e), MultiplyAdd(x, y, f), MultiplyAdd(x, y, g), MultiplyAdd(x, y, h));
            (i, j, k, l) = (MultiplyAdd(x, y, i), MultiplyAdd(x, y, j), MultiplyAdd(x, y, k), MultiplyAdd(x, y, l));
        }

        // The sums must be used, or the loop would be compiled away.
        GC.KeepAlive(a + b + c + d + e + f + g + h + i + j + k + l);
        return 2.0 * Chains * Lanes.Count * Rounds / Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
