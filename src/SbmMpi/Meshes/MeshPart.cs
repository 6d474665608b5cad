using SbmMpi.Partitioning;

namespace SbmMpi.Meshes;

/// <summary>
/// The cells of one rank, which may be none, in the order of <see cref="CellOrder"/>. Nothing in it grows with the
/// whole mesh.
/// </summary>
internal sealed record MeshPart(int Dimension, Point[] Nodes, int[] Cells, FaceLink[] Links, string[] Boundaries)
    : Grid(Dimension, Nodes, Cells, Links, Boundaries)
{
    /// <summary>The id of each cell in the whole mesh.</summary>
    public required long[] CellIds { get; init; }

    /// <summary>How many faces each boundary has in the whole mesh.</summary>
    public required long[] BoundaryFaceCounts { get; init; }

    public required MeshIdentity Identity { get; init; }

    public required HaloPlan Halo { get; init; }

    public long GlobalCellCount => Identity.Cells;

    public static MeshPart Read(BinaryReader reader) =>
        new(reader.ReadInt32(), reader.ReadArray<Point>(), reader.ReadArray<int>(), Unpack(reader.ReadArray<long>()),
            reader.ReadStrings())
        {
            CellIds = reader.ReadArray<long>(),
            BoundaryFaceCounts = reader.ReadArray<long>(),
            Identity = new(reader.ReadInt64(), reader.ReadUInt64(), reader.ReadDouble(), reader.ReadDouble()),
            Halo = new HaloPlan(reader.ReadArray<int>(), reader.ReadArray<int>(), reader.ReadArray<int>()),
        };

    /// <summary>The layout is part of the format of <see cref="PartitionedMesh"/>.</summary>
    public void Write(BinaryWriter writer)
    {
        writer.Write(Dimension);
        writer.WriteArray(Nodes);
        writer.WriteArray(Cells);
        writer.WriteArray(Pack(Links));
        writer.WriteStrings(Boundaries);
        writer.WriteArray(CellIds);
        writer.WriteArray(BoundaryFaceCounts);
        writer.Write(Identity.Cells);
        writer.Write(Identity.Topology);
        writer.Write(Identity.Volume);
        writer.Write(Identity.Moment);
        writer.WriteArray(Halo.Ranks);
        writer.WriteArray(Halo.Starts);
        writer.WriteArray(Halo.Faces);
    }

    // In memory a link has a byte of padding, whose value is not defined.
    private static long[] Pack(FaceLink[] links) => Array.ConvertAll(
        links, link => link.Index + ((long)link.Kind << 32) + ((long)link.Face << 40) + ((long)link.Orientation << 48));

    private static FaceLink[] Unpack(long[] links) => Array.ConvertAll(
        links, bits => new FaceLink((int)bits, (FaceKind)(byte)(bits >> 32), (byte)(bits >> 40), (byte)(bits >> 48)));
}
