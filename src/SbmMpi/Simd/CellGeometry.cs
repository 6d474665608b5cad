namespace SbmMpi.Simd;

/// <summary>
/// A view of a batch's geometry: the physical gradient of each reference coordinate, then each face's unit normal and
/// its area over the cell's volume, then that volume.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct CellGeometry<TSpace>(Lanes* first) where TSpace : struct, ISpace
{
    /// <summary>The vectors that one batch takes.</summary>
    public static int Length
    {
        [MethodImpl(AggressiveInlining)]
        get => D * D + (D + 1) * (D + 1) + 1;
    }

    public Lanes Volume
    {
        [MethodImpl(AggressiveInlining)]
        get => first[Length - 1];
    }

    private static int D => TSpace.Dimension;

    [MethodImpl(AggressiveInlining)]
    public Vec<TSpace> Gradient(nint axis) => VectorAt(first + axis * D);

    [MethodImpl(AggressiveInlining)]
    public Vec<TSpace> Normal(nint face) => VectorAt(first + D * D + face * (D + 1));

    [MethodImpl(AggressiveInlining)]
    public Lanes Scale(nint face) => first[D * D + face * (D + 1) + D];

    [MethodImpl(AggressiveInlining)]
    private static Vec<TSpace> VectorAt(Lanes* vector) => new(vector[0], vector[1], vector[D - 1]);
}
