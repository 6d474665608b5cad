namespace SbmMpi.Partitioning;

/// <summary>
/// The faces that one rank shares with others. Both ranks of a pair list their shared faces in the same order,
/// so a message needs no labels.
/// </summary>
/// <param name="Ranks">The neighbouring ranks, ascending.</param>
/// <param name="Starts">Where each neighbour's halo faces begin, and last where they all end.</param>
/// <param name="Faces">The rank's own number for each halo face.</param>
internal sealed record HaloPlan(int[] Ranks, int[] Starts, int[] Faces)
{
    public static HaloPlan Create(IReadOnlyList<SharedFace> shared)
    {
        SharedFace[] sorted = [.. shared.OrderBy(face => face.Rank).ThenBy(face => face.Key)];
        int[] starts =
            [.. Enumerable.Range(0, sorted.Length).Where(i => i == 0 || sorted[i].Rank != sorted[i - 1].Rank)];
        return new HaloPlan(
            Array.ConvertAll(starts, start => sorted[start].Rank),
            [.. starts, sorted.Length],
            Array.ConvertAll(sorted, face => face.Face));
    }
}

/// <summary>A face of one rank's own, with <paramref name="Rank"/> on its other side.</summary>
/// <param name="Key">A number, not negative, that both ranks give to this face and to no other.</param>
internal sealed record SharedFace(int Face, int Rank, int Key);
