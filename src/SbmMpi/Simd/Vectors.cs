namespace SbmMpi.Simd;

/// <summary>A view of consecutive vectors of space, laid out [vector][axis][lane].</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Vectors<TSpace>(Lanes* first) where TSpace : struct, ISpace
{
    /// <summary>Where there is one unit vector, the factor that follows it.</summary>
    public Lanes Scale
    {
        [MethodImpl(AggressiveInlining)]
        get => first[TSpace.Dimension];
    }

    public Vec<TSpace> this[int index]
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            Lanes* vector = first + index * TSpace.Dimension;
            return new Vec<TSpace>(vector[0], vector[1], vector[TSpace.Dimension - 1]);
        }
    }
}
