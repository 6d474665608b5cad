using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SbmMpi.Simd;

/// <summary>
/// Vectors stored in transposed 4 × 4 tiles, so that four values of one lane lie together. A block whose lanes come
/// from different places is then built with a quarter of the loads and cache lines. It needs intrinsics for each
/// vector width; two lanes are stored as they are.
/// </summary>
internal static unsafe class Tiles
{
    private static int Side
    {
        [MethodImpl(AggressiveInlining)]
        get => Lanes.Count >= 4 ? 4 : 1;
    }

    /// <summary>The vectors that the whole tiles round some vectors take.</summary>
    public static int Padded(int count) => (count + Side - 1) / Side * Side;

    /// <summary>Where a lane's first value is, in doubles from the first tile.</summary>
    public static int Offset(int lane) => lane % Side * Lanes.Count + lane - lane % Side;

    /// <summary>Copies out the values of the lane that starts at a place.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void ReadLane(double* lane, Span<double> values)
    {
        for (int i = 0; i < values.Length; i += Side)
            new Span<double>(lane + i * Lanes.Count, Side).CopyTo(values[i..]);
    }

    [MethodImpl(AggressiveOptimization)]
    public static void WriteLane(double* lane, ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i += Side)
            values.Slice(i, Side).CopyTo(new Span<double>(lane + i * Lanes.Count, Side));
    }

    /// <param name="count">The vectors to store, in whole tiles.</param>
    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes* source, Lanes* tiles, nint count)
    {
        for (Lanes* end = tiles + count; tiles < end; source += Side, tiles += Side)
        {
            if (Side == 4)
                Transpose(source[0], source[1], source[2], source[3], tiles);
            else
                *tiles = *source;
        }
    }

    /// <param name="offsets">For each lane of the target, the distance in doubles to its first value.</param>
    /// <param name="count">The vectors to fill, in whole tiles.</param>
    [MethodImpl(AggressiveOptimization)]
    public static void Gather(double* tiles, int* offsets, Lanes* target, nint count)
    {
        nint a = offsets[0], b = offsets[1], c = 0, d = 0, e = 0, f = 0, g = 0, h = 0;
        if (Lanes.Count >= 4)
            (c, d) = (offsets[2], offsets[3]);
        if (Lanes.Count == 8)
            (e, f, g, h) = (offsets[4], offsets[5], offsets[6], offsets[7]);
        for (Lanes* end = target + count; target < end; target += Side, tiles += Side * Lanes.Count)
        {
            if (Side == 4)
                Transpose(Load(tiles, a, e), Load(tiles, b, f), Load(tiles, c, g), Load(tiles, d, h), target);
            else
                *target = Vector128.Create(tiles[a], tiles[b]).AsVector();
        }
    }

    /// <summary>The converse of <see cref="Store"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Load(Lanes* tiles, Lanes* target, nint count) => Store(tiles, target, count);

    [MethodImpl(AggressiveInlining)]
    private static Lanes Load(double* tiles, nint low, nint high) =>
        Lanes.Count == 8
            ? Avx512F
                .InsertVector256(Vector256.Load(tiles + low).ToVector512Unsafe(), Vector256.Load(tiles + high), 1)
                .AsVector()
            : Vector256.Load(tiles + low).AsVector();

    [MethodImpl(AggressiveInlining)]
    private static void Transpose(Lanes a, Lanes b, Lanes c, Lanes d, Lanes* result)
    {
        if (Lanes.Count == 8)
        {
            Vector512<double> p = Avx512F.UnpackLow(a.AsVector512(), b.AsVector512());
            Vector512<double> q = Avx512F.UnpackHigh(a.AsVector512(), b.AsVector512());
            Vector512<double> r = Avx512F.UnpackLow(c.AsVector512(), d.AsVector512());
            Vector512<double> s = Avx512F.UnpackHigh(c.AsVector512(), d.AsVector512());
            Vector512<long> low = Vector512.Create(0L, 1, 8, 9, 4, 5, 12, 13), high = low + Vector512.Create(2L);
            result[0] = Avx512F.PermuteVar8x64x2(p, low, r).AsVector();
            result[1] = Avx512F.PermuteVar8x64x2(q, low, s).AsVector();
            result[2] = Avx512F.PermuteVar8x64x2(p, high, r).AsVector();
            result[3] = Avx512F.PermuteVar8x64x2(q, high, s).AsVector();
        }
        else
        {
            Vector256<double> p = Avx.UnpackLow(a.AsVector256(), b.AsVector256());
            Vector256<double> q = Avx.UnpackHigh(a.AsVector256(), b.AsVector256());
            Vector256<double> r = Avx.UnpackLow(c.AsVector256(), d.AsVector256());
            Vector256<double> s = Avx.UnpackHigh(c.AsVector256(), d.AsVector256());
            result[0] = Avx.Permute2x128(p, r, 0x20).AsVector();
            result[1] = Avx.Permute2x128(q, s, 0x20).AsVector();
            result[2] = Avx.Permute2x128(p, r, 0x31).AsVector();
            result[3] = Avx.Permute2x128(q, s, 0x31).AsVector();
        }
    }
}
