using System.Runtime.Intrinsics;

namespace SbmMpi.Simd;

/// <summary>
/// Builds a block whose lanes come from different places. Scalar loads and inserts beat the gather instructions on
/// AMD processors and on patched Intel ones, and they need a line of intrinsics for each vector width.
/// </summary>
internal static unsafe class Gather
{
    /// <param name="offsets">For each lane, the distance in doubles from the source to the lane's first value.</param>
    [MethodImpl(AggressiveOptimization)]
    public static void Rows<TSpace>(Block<TSpace> source, ReadOnlySpan<int> offsets, Block<TSpace> target, int rows)
        where TSpace : struct, ISpace
    {
        nint a = offsets[0], b = offsets[1], c = 0, d = 0, e = 0, f = 0, g = 0, h = 0;
        if (Lanes.Count >= 4)
            (c, d) = (offsets[2], offsets[3]);
        if (Lanes.Count == 8)
            (e, f, g, h) = (offsets[4], offsets[5], offsets[6], offsets[7]);

        Lanes* end = target.From(rows).First;
        double* from = (double*)source.First;
        for (Lanes* to = target.First; to < end; to++, from += Lanes.Count)
        {
            if (Lanes.Count == 8)
                *to = Vector512
                    .Create(from[a], from[b], from[c], from[d], from[e], from[f], from[g], from[h])
                    .AsVector();
            else if (Lanes.Count == 4)
                *to = Vector256.Create(from[a], from[b], from[c], from[d]).AsVector();
            else
                *to = Vector128.Create(from[a], from[b]).AsVector();
        }
    }
}
