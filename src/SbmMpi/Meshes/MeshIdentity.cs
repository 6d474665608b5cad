namespace SbmMpi.Meshes;

/// <summary>
/// A fingerprint of a whole mesh, by which a checkpoint knows its own. Files store it, so its definition must
/// never change.
/// </summary>
/// <param name="Topology">The 64-bit FNV-1a hash of the cells' node numbers, taking a number at a time.</param>
/// <param name="Volume">The sum of the cells' volumes.</param>
/// <param name="Moment">
/// The sum over nodes i of (1 + i mod 7) |x_i − q|, with q = (1, 2, 3) Volume^(1/d). Unlike a moment of the domain
/// it feels the inner nodes, and the uneven weights and centre keep mirror images apart.
/// </param>
internal readonly record struct MeshIdentity(long Cells, ulong Topology, double Volume, double Moment)
{
    private const double Tolerance = 1e-9;

    public static MeshIdentity Of(Mesh mesh)
    {
        ulong topology = 14695981039346656037;
        foreach (int node in mesh.Cells)
            topology = (topology ^ (uint)node) * 1099511628211;

        double volume = 0, moment = 0;
        for (int cell = 0; cell < mesh.CellCount; cell++)
            volume += mesh.Simplex(cell).Volume;
        Point center = Math.Pow(volume, 1.0 / mesh.Dimension) * new Point(1, 2, 3);
        for (int node = 0; node < mesh.Nodes.Length; node++)
            moment += (1 + node % 7) * (mesh.Nodes[node] - center).Length;
        return new MeshIdentity(mesh.CellCount, topology, volume, moment);
    }

    public static MeshIdentity Read(BinaryReader reader) =>
        new(reader.ReadInt64(), reader.ReadUInt64(), reader.ReadDouble(), reader.ReadDouble());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Cells);
        writer.Write(Topology);
        writer.Write(Volume);
        writer.Write(Moment);
    }

    /// <summary>Whether the meshes are the same, but for round-off in their coordinates.</summary>
    public bool Matches(MeshIdentity other) =>
        Cells == other.Cells
        && Topology == other.Topology
        && Math.Abs(Volume - other.Volume) <= Tolerance * Volume
        && Math.Abs(Moment - other.Moment) <= Tolerance * Moment;
}
