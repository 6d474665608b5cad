using SbmMpi.Elements;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>The geometry that the kernels read, for each batch of straight cells.</summary>
internal sealed class Metrics<TSpace> where TSpace : struct, ISpace
{
    // For each batch: the gradient of each reference coordinate, the normal and scale of each face, and the volume.
    private readonly Lanes[] _values;

    public Metrics(Domain domain)
    {
        int batches = Batch.CountFor(domain.CellCount);
        _values = new Lanes[batches * Stride];
        for (int slot = 0; slot < batches * Lanes.Count; slot++)
        {
            (int batch, int lane) = Math.DivRem(slot, Lanes.Count);
            CellMap map = domain.Map(Batch.Cell(batch, lane, domain.CellCount));
            int next = batch * Stride;
            void Put(double value) => Lanewise.Lane(ref _values[next++], lane) = value;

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

    /// <summary>The physical gradient of a reference coordinate.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vec<TSpace> Gradient(int batch, int axis) => VectorAt(batch * Stride + axis * D);

    [MethodImpl(AggressiveInlining)]
    public Vec<TSpace> Normal(int batch, int face) => VectorAt(batch * Stride + D * D + face * (D + 1));

    /// <summary>A face's area over the cell's volume.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lanes Scale(int batch, int face) => _values[batch * Stride + D * D + face * (D + 1) + D];

    [MethodImpl(AggressiveInlining)]
    public Lanes Volume(int batch) => _values[(batch + 1) * Stride - 1];

    /// <summary>The diameter of the inscribed circle or sphere.</summary>
    public Lanes Diameter(int batch)
    {
        Lanes surface = default;
        for (int face = 0; face <= D; face++)
            surface += Scale(batch, face);
        return new Lanes(2.0 * D) / surface;
    }

    [MethodImpl(AggressiveInlining)]
    private Vec<TSpace> VectorAt(int index) =>
        new(_values[index], _values[index + 1], TSpace.Dimension == 3 ? _values[index + 2] : default);
}
