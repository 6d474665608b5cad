using SbmMpi.Elements;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>The geometry that the kernels read, for each batch of straight cells. They read it unchecked.</summary>
internal sealed unsafe class Metrics<TSpace> where TSpace : struct, ISpace
{
    // For each batch: the gradient of each reference coordinate, the normal and scale of each face, and the volume.
    private readonly Aligned _values;

    public Metrics(Domain domain)
    {
        int batches = Batch.CountFor(domain.CellCount);
        _values = new Aligned((long)batches * Stride);
        for (int slot = 0; slot < batches * Lanes.Count; slot++)
        {
            (int batch, int lane) = Math.DivRem(slot, Lanes.Count);
            CellMap map = domain.Map(Batch.Cell(batch, lane, domain.CellCount));
            int next = 0;
            void Put(double value) => Lanewise.Lane(ref Of(batch)[next++], lane) = value;

            for (int i = 0; i < D * D; i++)
                Put(map.Gradient(i / D)[i % D]);
            for (int face = 0; face <= D; face++)
            {
                Point vector = map.FaceVector(face);
                for (int axis = 0; axis < D; axis++)
                    Put(vector.Unit[axis]);
                Put(vector.Length);
            }
            Put(map.Volume);
        }
    }

    private static int D => TSpace.Dimension;

    private static int Stride
    {
        [MethodImpl(AggressiveInlining)]
        get => D * D + (D + 1) * (D + 1) + 1;
    }

    /// <summary>The physical gradients of the reference coordinates.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vectors<TSpace> Gradients(int batch) => new(Of(batch));

    /// <summary>A face's unit normal, followed by its area over the cell's volume.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vectors<TSpace> Face(int batch, int face) => new(Of(batch) + D * D + face * (D + 1));

    [MethodImpl(AggressiveInlining)]
    public Lanes Volume(int batch) => Of(batch)[Stride - 1];

    /// <summary>The diameter of the inscribed circle or sphere.</summary>
    public Lanes Diameter(int batch)
    {
        Lanes surface = default;
        for (int face = 0; face <= D; face++)
            surface += Face(batch, face).Scale;
        return new Lanes(2.0 * D) / surface;
    }

    [MethodImpl(AggressiveInlining)]
    public void Prefetch(int batch) => Aligned.Prefetch(new ReadOnlySpan<Lanes>(Of(batch), Stride));

    [MethodImpl(AggressiveInlining)]
    private Lanes* Of(int batch) => _values.First + (nint)batch * Stride;
}
