namespace SbmMpi.Meshes;

/// <summary>What a repair did to a mesh.</summary>
/// <param name="Original">The mesh before it. Repairs of one mesh for different degrees share this.</param>
/// <param name="Degree">The degree that it was made for.</param>
/// <param name="SplitFaces">How many of that mesh's shaped boundary faces were split.</param>
/// <param name="Limit">The number of added cells that it might not pass, if that ended it.</param>
internal sealed record RepairRecord(MeshIdentity Original, int Degree, long SplitFaces, long? Limit)
{
    public static RepairRecord? Read(BinaryReader reader)
    {
        if (!reader.ReadBoolean())
            return null;
        var original = MeshIdentity.Read(reader);
        int degree = reader.ReadInt32();
        long splitFaces = reader.ReadInt64();
        long limit = reader.ReadInt64();
        return new RepairRecord(original, degree, splitFaces, limit < 0 ? null : limit);
    }

    /// <summary>The layout is part of the format of a partitioned mesh.</summary>
    public static void Write(BinaryWriter writer, RepairRecord? record)
    {
        writer.Write(record != null);
        if (record == null)
            return;
        record.Original.Write(writer);
        writer.Write(record.Degree);
        writer.Write(record.SplitFaces);
        writer.Write(record.Limit ?? -1);
    }
}
